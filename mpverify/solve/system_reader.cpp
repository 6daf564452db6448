// Cuts a text into equations. Each keeps its line and column for messages.
#include <algorithm>
#include <cctype>
#include <map>
#include <set>

#include "dcompute/error.hpp"
#include "mpverify/expression/lexer.hpp"
#include "mpverify/expression/parser.hpp"
#include "mpverify/solve/system.hpp"

namespace dcompute::detail {
namespace {

constexpr std::string_view blanks = " \t\r\n";

bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

std::string_view stripped(std::string_view text) {
    const std::size_t first = text.find_first_not_of(blanks);
    if (first == std::string_view::npos) return text.substr(text.size());
    return text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

/// The parts that are not blank, between separators that no bracket encloses. A line end counts
/// inside brackets too, so that an open one is reported on its own line.
std::vector<std::string_view> pieces(std::string_view text, std::string_view separators) {
    std::vector<std::string_view> all;
    std::ptrdiff_t depth = 0;
    for (std::size_t begin = 0, i = 0; i <= text.size(); ++i) {
        const char c = i < text.size() ? text[i] : '\0';
        depth += c == '(' ? 1 : c == ')' ? -1 : 0;
        if (i < text.size() &&
            (separators.find(c) == std::string_view::npos || (depth > 0 && c != '\n')))
            continue;
        if (const auto piece = stripped(text.substr(begin, i - begin)); !piece.empty())
            all.push_back(piece);
        begin = i + 1;
        depth = 0;
    }
    return all;
}

bool is_in_name(unsigned char c) {
    return std::isalnum(c) != 0 || c == '_' || c >= 0x80;
}

bool is_name(std::string_view word) {
    return !is_digit(word[0]) && std::ranges::all_of(word, is_in_name);
}

/// Runs of digits compare as numbers, so that x2 comes before x10.
bool is_naturally_less(const std::string& a, const std::string& b) {
    const auto key = [](const std::string& name) {
        std::string padded;
        for (std::size_t i = 0; i < name.size();) {
            const std::size_t digits =
                std::find_if_not(name.begin() + i, name.end(), is_digit) - name.begin() - i;
            if (digits != 0) padded.append(std::max<std::size_t>(digits, 32) - digits, '0');
            padded += name.substr(i, std::max<std::size_t>(digits, 1));
            i += std::max<std::size_t>(digits, 1);
        }
        return std::pair(padded, name);
    };
    return key(a) < key(b);
}

class Reader {
public:
    explicit Reader(std::string_view text) : text_(text) {
        for (std::size_t i = text_.find('#'); i != std::string::npos; i = text_.find('#', i)) {
            for (; i < text_.size() && text_[i] != '\n'; ++i) text_[i] = ' ';
        }
        flatten_indices();
    }

    /// A line of names, then a line with a number.
    [[nodiscard]] bool is_msolve() const {
        const auto lines = pieces(text_, "\n");
        return lines.size() >= 2 && std::ranges::all_of(lines[1], is_digit) &&
               std::ranges::all_of(pieces(lines[0], ","), is_name);
    }

    System read_msolve() {
        const auto lines = pieces(text_, "\n");
        if (lines[1].find_first_not_of('0') != std::string_view::npos) {
            throw InputError("the characteristic is " + std::string(lines[1]) +
                             ", but only 0, the rationals, is supported");
        }
        std::vector<std::string> variables;
        for (const std::string_view name : pieces(lines[0], ",")) {
            if (std::ranges::count(variables, name) != 0)
                throw InputError("the variable '" + std::string(name) + "' is listed twice");
            parser_.bind_variable(name, variables.emplace_back(name));
        }
        const std::size_t start = lines[1].data() + lines[1].size() - text_.data();
        open_list(start);
        return named(expand(std::move(variables),
                            parse_all(pieces(std::string_view(text_).substr(start), ",;"))));
    }

    System read_plain(std::string_view separators) {
        // These are far more often unknowns than constants, and the constants are not rational.
        for (const char* name : {"e", "E", "phi", "φ", "γ"}) parser_.bind_variable(name, name);
        if (open_list(0)) separators = ",;";
        const std::vector<WrittenEquation> equations = parse_all(pieces(text_, separators));
        std::set<std::string, decltype(&is_naturally_less)> names(is_naturally_less);
        for (const auto& [left, right] : equations) {
            for (const Expression* side : {&left, right ? &*right : &left}) {
                for (const Node& node : side->nodes) {
                    if (node.operation == Operation::variable) names.insert(node.text);
                }
            }
        }
        std::vector<std::string> variables(names.begin(), names.end());
        refuse_joined_names(variables);
        return named(expand(std::move(variables), equations));
    }

private:
    [[noreturn]] static void refuse_alike(const std::string& a, const std::string& b) {
        throw InputError("the names " + a + " and " + b + " are too much alike; change one");
    }

    /// Makes x[1] the plain name x_1_, so that every column stays.
    void flatten_indices() {
        const std::string given = text_;
        const auto is_letter = [&](std::size_t i) {
            // In UTF-8, a Greek letter is one of these bytes and another.
            const auto starts_greek = [&](std::size_t at) {
                return at < text_.size() && (text_[at] == '\xCE' || text_[at] == '\xCF');
            };
            return starts_greek(i) || starts_greek(i - 1) ||
                   (i < text_.size() && static_cast<unsigned char>(text_[i]) < 0x80 &&
                    is_in_name(text_[i]));
        };
        for (std::size_t begin = 0; begin < text_.size(); ++begin) {
            if (!is_letter(begin) || is_digit(text_[begin])) continue;
            std::size_t end = begin;
            while (is_letter(end)) ++end;
            std::string lower = text_.substr(begin, end - begin);
            for (char& c : lower)
                c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
            const auto function = find_function(lower);
            while (end < text_.size() && text_[end] == '[' &&
                   !(function && has_reserved_name(*function))) {
                const std::size_t close = text_.find_first_not_of("0123456789", end + 1);
                if (close == end + 1 || close == std::string::npos || text_[close] != ']' ||
                    is_letter(close + 1))
                    break;
                text_[end] = text_[close] = '_';
                end = close + 1;
            }
            const std::string written = given.substr(begin, end - begin);
            const std::string& known =
                written_.try_emplace(text_.substr(begin, end - begin), written).first->second;
            if (known != written) refuse_alike(known, written);
            begin = end;
        }
    }

    [[nodiscard]] System named(System system) const {
        for (std::string& name : system.variables) {
            if (const auto known = written_.find(name); known != written_.end())
                name = known->second;
        }
        return system;
    }

    /// Blanks the brackets around all that follows `start`, and a colon or semicolon after them.
    bool open_list(std::size_t start) {
        const std::string_view all = stripped(std::string_view(text_).substr(start));
        const std::string_view list = stripped(
            all.substr(0, all.size() - (all.ends_with(':') || all.ends_with(';') ? 1 : 0)));
        if (!list.starts_with('[') || !list.ends_with(']')) return false;
        for (const char* mark : {&list.front(), &list.back(), &all.back()})
            text_[mark - text_.data()] = ' ';
        return true;
    }

    /// Whether `name` reads as a product that has `factor` at one end.
    static bool joins(std::string_view name, std::string_view factor) {
        if (name.size() <= factor.size()) return false;
        const char next = name[factor.size()];
        return (name.starts_with(factor) && !is_digit(next) && next != '_') ||
               (name.ends_with(factor) && name[name.size() - factor.size() - 1] != '_');
    }

    /// Whoever writes 2xy beside x or y hardly means a third variable.
    void refuse_joined_names(const std::vector<std::string>& variables) const {
        const std::vector<Token> tokens =
            tokenize(std::make_shared<const Source>(Source{text_, ""}));
        for (std::size_t i = 1; i < tokens.size(); ++i) {
            const Token& name = tokens[i];
            const bool is_factor =
                name.kind == Token::Kind::name && !name.follows_line_end &&
                (tokens[i - 1].kind != Token::Kind::symbol || tokens[i - 1].is(')'));
            if (!is_factor || std::ranges::count(variables, name.text) == 0) continue;
            const auto is_part = [&](const std::string& other) { return joins(name.text, other); };
            if (std::ranges::none_of(variables, is_part)) continue;
            const std::size_t first_end = text_.find('\n');
            const bool names_line = first_end != std::string::npos && name.offset_bytes < first_end;
            const auto labelled =
                std::make_shared<const Source>(Source{text_, names_line ? "line 1" : ""});
            throw InputError(Place{labelled, name.offset_bytes}.annotate(
                "ambiguous; write '*' between two variables, or before one that is named " +
                name.text));
        }
    }

    /// Blanks in front put it where it stands in the text.
    Expression parse(std::string_view part) {
        const std::string_view before(text_.data(), part.data() - text_.data());
        const std::size_t line_start = before.rfind('\n') + 1;
        const std::size_t lines = std::ranges::count(before, '\n');
        const bool names_line = lines == 0 && text_.find('\n') != std::string::npos &&
                                part.find('\n') == std::string_view::npos;
        return parser_.parse({std::string(lines, '\n') +
                                  std::string(before.size() - line_start, ' ') + std::string(part),
                              names_line ? "line 1" : ""});
    }

    std::vector<WrittenEquation> parse_all(const std::vector<std::string_view>& texts) {
        if (texts.empty()) throw InputError("there is no equation");
        std::vector<WrittenEquation> equations;
        for (const std::string_view text : texts) {
            const std::size_t equals = text.find('=');
            if (equals != std::string_view::npos && text.substr(0, equals).ends_with('!'))
                throw InputError(
                    "'!=' is not supported; to leave out the zeros of a term, divide by it. A "
                    "factorial needs a blank before '='");
            equations.push_back({parse(text.substr(0, equals)), {}});
            if (equals == std::string_view::npos) continue;
            equations.back().right =
                parse(text.substr(equals + (text.substr(equals).starts_with("==") ? 2 : 1)));
        }
        return equations;
    }

    std::string text_;
    /// The names as the user has them.
    std::map<std::string, std::string> written_;
    Parser parser_;
};

}  // namespace

System read_system(std::string_view text) {
    Reader reader(text);
    return reader.is_msolve() ? reader.read_msolve() : reader.read_plain("\n,;");
}

System read_polynomial(std::string_view text) {
    Reader reader(text);
    System system = reader.is_msolve() ? reader.read_msolve() : reader.read_plain(";");
    if (system.variables.size() > 1) {
        throw InputError("the polynomial has more than one variable, '" + system.variables[0] +
                         "' and '" + system.variables[1] + "'; dcompute solve takes systems");
    }
    if (system.polynomials.size() > 1)
        throw InputError("there is more than one polynomial; dcompute solve takes systems");
    if (system.polynomials.empty())
        throw InputError("the polynomial is zero, so it has infinitely many roots");
    return system;
}

}  // namespace dcompute::detail
