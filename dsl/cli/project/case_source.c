#include "dsl/cli/project/case_source.h"

#include "dsl/cli/project/initialiser.h"
#include "dsl/host/case_members.h"
#include "runtime/compat/compat.h"

static void write_members(tfm_initialiser *c, const tfm_member *members, const char *holder,
                          const tfm_case *setup);
static void write_case(tfm_initialiser *c, const tfm_case *setup);

static void write_item(tfm_initialiser *c, const tfm_member *member, const char *name,
                       const void *item, const tfm_case *setup) {
  static const char *const kinds[] = {"TFM_PERIODIC", "TFM_CLOSED", "TFM_INFLOW", "TFM_OUTFLOW"};
  if (member->type == TFM_DOUBLE) {
    tfm_member_number(c, name, *(const double *)item);
  } else if (member->type == TFM_INTEGER) {
    tfm_member_integer(c, name,
                       member->size == sizeof(int) ? *(const int *)item : *(const long *)item);
  } else if (member->type == TFM_STRING) {
    tfm_member_text(c, name, *(const char *const *)item);
  } else if (member->type == TFM_END_ROLE) {
    tfm_member_code(c, name, kinds[*(const tfm_end_kind *)item]);
  } else if (member->type != TFM_STRUCT) {
    tfm_member_code(c, name, *(const bool *)item ? "true" : "false");
  } else {
    tfm_member_begin(c, name, "");
    if (member->members == tfm_case_members)
      write_case(c, item);
    else
      write_members(c, member->members, item, setup);
    tfm_member_end(c);
  }
}

static size_t count_of(const tfm_member *member, const char *holder, const tfm_case *setup) {
  if (member->count == TFM_IN_PLACE) return member->items;
  if (!*(const void *const *)(holder + member->offset)) return 0;
  if (member->count == TFM_SINGLE) return 1;
  if (member->count == TFM_BY_CELLS) return setup->cells + member->items;
  const size_t counted = *(const size_t *)(holder + member->counter);
  return counted * (member->count == TFM_SQUARE ? counted : member->items);
}

static void write_items(tfm_initialiser *c, const tfm_member *member, const char *holder,
                        const tfm_case *setup) {
  const size_t count = count_of(member, holder, setup);
  const char *items = holder + member->offset;
  char type[64] = "";
  if (member->c_type) {
    items = *(const char *const *)items;
    snprintf(type, sizeof type, "(const %s[])", member->c_type);
  }
  if (count == 0) {
    tfm_member_code(c, member->name, "NULL");
    return;
  }
  tfm_member_begin(c, member->name, type);
  if (member->type == TFM_DOUBLE) tfm_write_numbers(c, (const double *)items, count);
  for (size_t i = 0; member->type != TFM_DOUBLE && i < count; i++)
    write_item(c, member, NULL, items + i * member->size, setup);
  tfm_member_end(c);
}

static void write_members(tfm_initialiser *c, const tfm_member *members, const char *holder,
                          const tfm_case *setup) {
  for (const tfm_member *member = members; member->name; member++)
    if (member->count != TFM_IN_PLACE || member->items > 0)
      write_items(c, member, holder, setup);
    else
      write_item(c, member, member->name, holder + member->offset, setup);
}

static void write_case(tfm_initialiser *c, const tfm_case *setup) {
  static const tfm_member signal = {.type = TFM_STRUCT, .members = tfm_signal_members};
  /* An input that has a member of its own is written only there, where a user would edit it. */
  tfm_case listed = *setup;
  while (listed.parameter_count > 0 &&
         tfm_is_released(tfm_released_parameters, listed.parameters->name))
    listed.parameters++, listed.parameter_count--;
  while (listed.signal_count > 0 && tfm_is_released(tfm_released_signals, listed.signals->name))
    listed.signals++, listed.signal_count--;
  write_members(c, tfm_case_members, (const char *)&listed, setup);
  for (const tfm_released_input *input = tfm_released_parameters; input->name; input++)
    tfm_member_number(c, input->path, *(const double *)((const char *)setup + input->offset));
  for (const tfm_released_input *input = tfm_released_signals; input->name; input++)
    write_item(c, &signal, input->path, (const char *)setup + input->offset, setup);
}

void tfm_write_case_source(FILE *out, const tfm_case *setup) {
  fputs("/* The case as numbers, in SI units. <twofluid/case.h> explains each member. */\n"
        "#include \"case.h\"\n\n#include <math.h>\n\nconst tfm_case generated_case = {\n",
        out);
  write_case(&(tfm_initialiser){out, 1}, setup);
  fputs("};\n", out);
}
