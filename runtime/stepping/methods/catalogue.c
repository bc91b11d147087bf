/* Lists the Runge-Kutta methods, and finds one by any of its names. */
#include "runtime/stepping/methods/catalogue.h"

#include "runtime/core/error.h"
#include "runtime/core/nearest.h"
#include "runtime/stepping/methods/tables.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>
#include <sys/param.h>

const char *const tfm_method_kinds[3] = {"explicit", "implicit", "imex"};

static const struct plain_table {
  const char *name;
  tfm_butcher butcher;
} PLAIN_TABLES[] = {
    {"rk4",
     {.stages = 4,
      .a = (const double[]){0, 0, 0, 0, 0.5, 0, 0, 0, 0, 0.5, 0, 0, 0, 0, 1, 0},
      .b = (const double[]){1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6},
      .c = (const double[]){0, 0.5, 0.5, 1},
      .order = 4}},
    {"ssprk3",
     {.stages = 3,
      .a = (const double[]){0, 0, 0, 1, 0, 0, 0.25, 0.25, 0},
      .b = (const double[]){1.0 / 6, 1.0 / 6, 2.0 / 3},
      .c = (const double[]){0, 1, 0.5},
      .order = 3}},
    {"implicit_midpoint",
     {.stages = 1,
      .a = (const double[]){0.5},
      .b = (const double[]){1},
      .c = (const double[]){0.5},
      .order = 2}},
};

/* A short name means the same table in every version of ARKODE. */
static const struct {
  const char *short_name, *name;
} SHORT_NAMES[] = {
    {"heun_euler", "ARKODE_HEUN_EULER_2_1_2"},
    {"bogacki_shampine", "ARKODE_BOGACKI_SHAMPINE_4_2_3"},
    {"zonneveld", "ARKODE_ZONNEVELD_5_3_4"},
    {"sayfy_aburub", "ARKODE_SAYFY_ABURUB_6_3_4"},
    {"cash_karp", "ARKODE_CASH_KARP_6_4_5"},
    {"fehlberg", "ARKODE_FEHLBERG_6_4_5"},
    {"dormand_prince", "ARKODE_DORMAND_PRINCE_7_4_5"},
    {"verner", "ARKODE_VERNER_8_5_6"},
    {"knoth_wolke", "ARKODE_KNOTH_WOLKE_3_3"},
    {"implicit", "ARKODE_TRBDF2_3_3_2"},
    {"imex", "ARKODE_ARK324L2SA_4_2_3"},
};

static const size_t NONE = (size_t)-1;

/* A method by the numbers of its tables. Only an additive one has a second, which is implicit. */
typedef struct entry {
  char name[sizeof((tfm_method *)0)->name];
  size_t first, second;
} entry;

static const char *table_name(size_t index) {
  return index < TFM_COUNT(PLAIN_TABLES) ? PLAIN_TABLES[index].name
                                         : tfm_arkode_table_name(index - TFM_COUNT(PLAIN_TABLES));
}

static ARKodeButcherTable table_at(size_t index) {
  if (index >= TFM_COUNT(PLAIN_TABLES)) return tfm_arkode_table(index - TFM_COUNT(PLAIN_TABLES));
  const tfm_butcher *own = &PLAIN_TABLES[index].butcher;
  return ARKodeButcherTable_Create((int)own->stages, own->order, 0, (double *)own->c,
                                   (double *)own->a, (double *)own->b, NULL);
}

/* Finds the implicit table that makes an additive method with the explicit table `first`. Their
 * names differ only in "ERK" and "DIRK", and the pair's name leaves that word out. */
static bool pair_with(size_t first, entry *pair) {
  const char *name = table_name(first), *word = strstr(name, "_ERK_");
  if (!word) return false;
  const size_t stem = (size_t)(word - name) + 1;
  const char *numbers = strchr(name + stem, '_');
  for (size_t second = first + 1; table_name(second); second++) {
    const char *other = table_name(second), *kind = strstr(other, "DIRK_");
    if (!kind || strncmp(name, other, stem) != 0 || strchr(other + stem, '_') != kind + 4 ||
        strcmp(kind + 4, numbers) != 0)
      continue;
    *pair = (entry){.first = first, .second = second};
    snprintf(pair->name, sizeof pair->name, "%.*s%s", (int)stem - 1, name, numbers);
    return true;
  }
  return false;
}

/* The list has each table alone, and then the pairs. False past the last. */
static bool entry_at(size_t index, entry *found) {
  for (size_t table = 0; table_name(table); table++) {
    if (index-- > 0) continue;
    *found = (entry){.first = table, .second = NONE};
    snprintf(found->name, sizeof found->name, "%s", table_name(table));
    return true;
  }
  for (size_t table = 0; table_name(table); table++)
    if (pair_with(table, found) && index-- == 0) return true;
  return false;
}

static const char *short_name_of(const char *name) {
  for (size_t i = 0; i < TFM_COUNT(SHORT_NAMES); i++)
    if (strcmp(SHORT_NAMES[i].name, name) == 0) return SHORT_NAMES[i].short_name;
  return NULL;
}

static void add_table(ARKodeButcherTable table, tfm_method *method) {
  const bool implicit = tfm_butcher_is_implicit(table), alone = method->stages == 0;
  *(implicit ? &method->implicit_table : &method->explicit_table) = table;
  method->kind = !alone ? TFM_IMEX : implicit ? TFM_IMPLICIT : TFM_EXPLICIT;
  if (alone || table->q < method->order) method->order = table->q;
  if (alone || table->p < method->embedding_order) method->embedding_order = table->p;
  method->stages = table->stages;
}

static bool load_tables(const entry *listed, tfm_method *method) {
  *method = (tfm_method){.short_name = short_name_of(listed->name)};
  memcpy(method->name, listed->name, sizeof method->name);
  const size_t numbers[] = {listed->first, listed->second};
  for (size_t i = 0; i < TFM_COUNT(numbers) && numbers[i] != NONE; i++) {
    ARKodeButcherTable table = table_at(numbers[i]);
    if (!table) return false;
    add_table(table, method);
  }
  return true;
}

bool tfm_method_at(size_t index, tfm_method *method) {
  entry listed;
  return entry_at(index, &listed) && load_tables(&listed, method);
}

static const char *without_prefix(const char *name) {
  static const char prefix[] = "arkode_";
  return strncasecmp(name, prefix, sizeof prefix - 1) == 0 ? name + sizeof prefix - 1 : name;
}

static tfm_status refuse_name(const tfm_case *setup, const char *typed, tfm_error *error) {
  if (strchr(typed, '+'))
    return TFM_REFUSE(error, "time.method",
                      "'%.160s' is not the implicit and the explicit table of one additive method; "
                      "`twofluid methods` lists those, as imex",
                      typed);
  tfm_nearest nearest = {.word = without_prefix(typed)};
  for (size_t i = 0; setup && i < setup->method_count; i++)
    tfm_nearest_offer(&nearest, setup->methods[i].name);
  for (size_t i = 0; i < TFM_COUNT(SHORT_NAMES); i++)
    tfm_nearest_offer(&nearest, SHORT_NAMES[i].short_name);
  for (size_t index = 0; table_name(index); index++)
    tfm_nearest_offer(&nearest, without_prefix(table_name(index)));
  /* "rk45" is one edit from "rk4", but means another method. */
  const bool numbered = strncasecmp(typed, "rk", 2) == 0 && isdigit((unsigned char)typed[2]);
  return TFM_REFUSE(error, "time.method",
                    "unknown time.method '%.80s'; did you mean '%s'? `twofluid methods` lists them "
                    "all (twofluid " TFM_VERSION ")",
                    typed,
                    nearest.name && !numbered ? nearest.name
                                              : "rk4', 'ssprk3', 'dormand_prince' or 'implicit");
}

static bool is_spelt(const char *typed, size_t length, const char *name) {
  const char *word = without_prefix(typed), *own = without_prefix(name);
  return strlen(own) == length - (size_t)(word - typed) && strncasecmp(word, own, strlen(own)) == 0;
}

/* A pair also goes by "IMPLICIT+EXPLICIT". */
static bool is_named(const entry *listed, const char *typed) {
  const char *short_name = short_name_of(listed->name), *plus = strchr(typed, '+');
  if (plus)
    return listed->second != NONE &&
           is_spelt(typed, (size_t)(plus - typed), table_name(listed->second)) &&
           is_spelt(plus + 1, strlen(plus + 1), table_name(listed->first));
  return is_spelt(typed, strlen(typed), listed->name) ||
         (short_name && strcasecmp(typed, short_name) == 0);
}

static tfm_status load_half(const tfm_named_method *own, bool implicit, tfm_method *method,
                            tfm_error *error) {
  char key[sizeof error->key];
  snprintf(key, sizeof key, "%s.%s", own->key, tfm_method_kinds[implicit]);
  ARKodeButcherTable *table = implicit ? &method->implicit_table : &method->explicit_table;
  TFM_TRY(tfm_butcher_table(implicit ? &own->implicit_table : &own->table, key, table, error));
  if (tfm_butcher_is_implicit(*table) == implicit) return TFM_OK;
  return TFM_REFUSE(error, key, "%s is an %s table: it has %s on the diagonal of a", key,
                    tfm_method_kinds[!implicit], implicit ? "only zeros" : "an entry");
}

static tfm_status load_pair(const tfm_named_method *own, tfm_method *method, tfm_error *error) {
  const tfm_butcher *first = &own->table, *second = &own->implicit_table;
  TFM_TRY(load_half(own, false, method, error));
  TFM_TRY(load_half(own, true, method, error));
  if (first->stages != second->stages)
    return TFM_REFUSE(error, own->key,
                      "%s has %zu explicit stages and %zu implicit ones; the halves need as many. "
                      "Fill the shorter up with a stage of zeros",
                      own->key, first->stages, second->stages);
  if (!first->embedding != !second->embedding)
    return TFM_REFUSE(error, own->key, "%s needs an embedding in both halves, or in neither",
                      own->key);
  method->kind = TFM_IMEX;
  method->stages = (int)first->stages;
  method->order = tfm_additive_order(method->explicit_table, method->implicit_table, false);
  method->embedding_order =
      tfm_additive_order(method->explicit_table, method->implicit_table, true);
  if (method->order < 0 || method->embedding_order < 0) return TFM_NO_MEMORY(error);
  const int stated = own->order > 0 ? own->order : MIN(first->order, second->order);
  if (method->order == stated) return TFM_OK;
  return TFM_REFUSE(error, own->key,
                    "%s should have order %d, but its halves together meet the conditions of order "
                    "%d. Correct the coefficients, or give it order = %d",
                    own->key, stated, method->order, method->order);
}

tfm_status tfm_own_method(const tfm_named_method *given, tfm_method *method, tfm_error *error) {
  tfm_named_method own = *given;
  if (!own.key) own.key = own.name;
  *method = (tfm_method){0};
  snprintf(method->name, sizeof method->name, "%s", own.name);
  if (own.implicit_table.stages > 0) return load_pair(&own, method, error);
  ARKodeButcherTable table = NULL;
  const tfm_status status = tfm_butcher_table(&own.table, own.key, &table, error);
  if (table) add_table(table, method);
  return status;
}

tfm_status tfm_method_named(const tfm_case *setup, const char *name, tfm_method *method,
                            tfm_error *error) {
  *method = (tfm_method){0};
  for (size_t i = 0; setup && i < setup->method_count; i++)
    if (strcmp(setup->methods[i].name, name) == 0)
      return tfm_own_method(setup->methods + i, method, error);
  entry listed;
  for (size_t index = 0; entry_at(index, &listed); index++)
    if (is_named(&listed, name))
      return load_tables(&listed, method) ? TFM_OK : TFM_NO_MEMORY(error);
  return refuse_name(setup, name, error);
}

tfm_status tfm_check_own_methods(const tfm_case *setup, tfm_error *error) {
  for (size_t i = 0; i < setup->method_count; i++) {
    tfm_method method;
    const tfm_status status = tfm_own_method(setup->methods + i, &method, error);
    tfm_method_free(&method);
    TFM_TRY(status);
  }
  return TFM_OK;
}

void tfm_method_free(tfm_method *method) {
  ARKodeButcherTable_Free(method->explicit_table);
  ARKodeButcherTable_Free(method->implicit_table);
  method->explicit_table = method->implicit_table = NULL;
}
