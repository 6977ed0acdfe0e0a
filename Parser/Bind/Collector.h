#pragma once

#include <vector>

#include "Parser/Bind/Declarations.h"
#include "Parser/Bind/Definitions.h"

namespace resona {

/// Takes the statements of a model as they are parsed. It runs those of the script, and gathers the rest into objects,
/// with each name tied to what it stands for at that point.
class Collector final : public syntax::Listener {
 public:
  Collector(ConstantEvaluator& evaluator, Definitions& definitions, Declarations& declarations)
      : evaluator_(evaluator), definitions_(definitions), declarations_(declarations) {}

  void assign(const syntax::Node& target, syntax::Assignment how, const syntax::Node& value) override;
  void add(syntax::Entry entry) override;
  void open(syntax::Entry head, SourcePosition brace) override;
  void close() override;
  /// The text has ended.
  void finish() { declarations_.start_resolutions_with(view_readings_); }

 private:
  /// Whether this is the argument list of the command `Error("...")`.
  bool stops_with_text(const syntax::Node& value);
  struct OpenBlock {
    syntax::Entry head;
    bool in_operation;
  };

  [[nodiscard]] bool directly_in(std::string_view key) const { return open_.size() == 1 && open_[0].head.key == key; }
  [[nodiscard]] bool in_object() const { return !open_.empty() && !directly_in("Group") && !directly_in("Function"); }
  [[nodiscard]] bool in_operation() const { return !open_.empty() && open_.back().in_operation; }
  void resolve(syntax::Entry& entry);
  void defer_view_reading(syntax::Entry entry);
  [[noreturn]] void refuse(const syntax::Entry& entry, bool has_block) const;

  ConstantEvaluator& evaluator_;
  Definitions& definitions_;
  Declarations& declarations_;
  std::vector<OpenBlock> open_;
  syntax::Block view_readings_;  ///< GmshRead and its kin from outside any Operation
};

}  // namespace resona
