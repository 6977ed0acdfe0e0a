// Which of the loaded libraries a name leads to.
#pragma once

namespace resona {

/// What `name` means in the library that defines `anchor` and in those that it needs, or null. If no library defines
/// `anchor`, what it means in the whole process.
void* symbol_beside(const char* anchor, const char* name);

/// Whether the library that defines `anchor` comes with a routine `name`, and its calls reach another library's.
bool is_shadowed(const char* anchor, const char* name);

}  // namespace resona
