// The reader of .res files refuses any input with an Error, or reads something that it can write and read again.
#include <cstdint>
#include <cstdlib>

#include "Interface/Formats/Results/ResFormat.h"
#include "Kernel/Base/Error.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace resona;
  ResFile file;
  try {
    file = decode_results({reinterpret_cast<const char*>(data), size}, "fuzz.res", size % 2 == 0);
  } catch (const Error&) {
    return 0;
  }
  for (ResHeader::System& system : file.header.systems) system.dof_count = system.unknown_count;
  std::string bytes = encode_header(file.header);
  for (const ResRecord& record : file.records) bytes += encode_record(file.header, record.label, record.unknowns);
  const ResFile again = decode_results(bytes, "again.res");
  for (std::size_t i = 0; i < file.records.size(); ++i) {
    if (again.records.at(i).unknowns != file.records[i].unknowns) std::abort();
  }
  return 0;
}
