// The values in XML that is nothing but tags and ASCII text, as programs write tables. A general parser takes
// ten times as long over these. It is left everything else, and so every file with a fault.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

namespace hiasim::files {

struct Element {
  std::string_view name;
  int parent;             // the place of that element, or -1 for the root
  bool is_leaf = true;    // whether it holds no elements
  std::string_view text;  // of a leaf, without the space around it
};

inline constexpr std::string_view kSpace = " \t\r\n";

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
inline bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }

inline bool is_plain_name(std::string_view name) {
  const auto fits = [](char c) { return is_letter(c) || is_digit(c); };
  return !name.empty() && is_letter(name.front()) && std::all_of(name.begin(), name.end(), fits);
}

inline bool is_plain_text(std::string_view text) {
  const auto fits = [](char c) { return c >= ' ' && c <= '~' && c != '&' && c != '>'; };
  return std::all_of(text.begin(), text.end(), fits);
}

inline std::string_view trimmed(std::string_view text) {
  const std::size_t first = text.find_first_not_of(kSpace);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(kSpace) + 1 - first);
}

// The elements in the order in which they open. None unless the text is well formed and plain: no attributes,
// comments, entities, empty-element tags, or text beside elements.
inline std::optional<std::vector<Element>> read_plain_xml(std::string_view xml) {
  std::vector<Element> elements;
  int open = -1;
  do {
    const std::size_t start = xml.find('<');
    const std::size_t end = xml.find('>', start);
    if (end == std::string_view::npos) return std::nullopt;
    const std::string_view text = trimmed(xml.substr(0, start));
    const std::string_view inside = xml.substr(start + 1, end - start - 1);
    const std::string_view tag = inside.substr(0, inside.find_last_not_of(kSpace) + 1);
    xml.remove_prefix(end + 1);
    if (is_plain_name(tag) && text.empty()) {
      if (open >= 0) elements[open].is_leaf = false;
      elements.push_back({tag, open, true, {}});
      open = static_cast<int>(elements.size()) - 1;
      continue;
    }
    const bool closes = open >= 0 && tag.substr(0, 1) == "/" && tag.substr(1) == elements[open].name;
    if (!closes || !(elements[open].is_leaf ? is_plain_text(text) : text.empty())) return std::nullopt;
    elements[open].text = text;
    open = elements[open].parent;
  } while (open >= 0);
  if (!trimmed(xml).empty()) return std::nullopt;
  return elements;
}

// Digits with at most one point, and an optional sign and exponent.
inline bool is_decimal(std::string_view text) {
  const auto take = [&text](std::string_view any_of) {
    const bool found = !text.empty() && any_of.find(text.front()) != std::string_view::npos;
    if (found) text.remove_prefix(1);
    return found;
  };
  const auto take_digits = [&text] {
    const auto count = std::find_if_not(text.begin(), text.end(), is_digit) - text.begin();
    text.remove_prefix(count);
    return count;
  };
  take("+-");
  auto digits = take_digits();
  if (take(".")) digits += take_digits();
  if (take("eE")) {
    take("+-");
    if (take_digits() == 0) return false;
  }
  return digits > 0 && text.empty();
}

}  // namespace hiasim::files
