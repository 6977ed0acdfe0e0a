#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "Kernel/Base/Error.h"

namespace resona {

/// The content of a regular file. A failure is an Error with no position, which names the path and the cause.
std::string read_bytes(const std::string& path);

/// Text as people save it (UTF-8, UTF-16 or UTF-32 with or without a byte-order mark, or Latin-1; LF, CRLF or CR),
/// as UTF-8 with LF. No-break and other wide spaces become plain ones, and zero-width characters go.
/// Clean ASCII is returned as it came, after one pass.
std::string decode_text(std::string bytes);

/// The decoded content of the file at `path`.
std::shared_ptr<const SourceFile> read_text(const std::string& path);

/// The place of the byte at `offset`. It costs a pass over the text before it.
SourcePosition position_at(std::shared_ptr<const SourceFile> file, std::size_t offset);

/// Names the first character of `text` for a message, with what to type instead of a typographic one.
std::string describe_character(std::string_view text);

/// The value of `word` if it is one decimal number and nothing else, whatever the locale. Takes `+1` and `1D-3`.
std::optional<double> parse_number(std::string_view word);

/// Why `word` is no number, as a message that names a decimal comma or a typographic minus sign.
std::string explain_bad_number(std::string_view word);

/// The numbers of a table, in the order of the text. See doc/language.md for what may stand between them.
/// Words that are skipped, such as a heading, are told once through `skipped`.
std::vector<double> read_number_table(const std::shared_ptr<const SourceFile>& file,
                                      std::optional<Diagnostic>* skipped = nullptr);

/// False too if the system will not tell.
bool path_exists(const std::string& path);

}  // namespace resona
