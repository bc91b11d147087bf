/* The names and Butcher tables of the linked version of ARKODE. */
#include "runtime/stepping/methods/tables.h"

#include "runtime/stepping/version.h"

#include <arkode/arkode_butcher_dirk.h>
#include <arkode/arkode_butcher_erk.h>

enum { EXPLICIT_COUNT = ARKODE_MAX_ERK_NUM + 1 };

static int number_of(size_t index) {
  return (int)index + (index < EXPLICIT_COUNT ? 0 : ARKODE_MIN_DIRK_NUM - EXPLICIT_COUNT);
}

const char *tfm_arkode_table_name(size_t index) {
  const int number = number_of(index);
  if (number > ARKODE_MAX_DIRK_NUM) return NULL;
#if TFM_SUNDIALS_SINCE(7, 1)
  return index < EXPLICIT_COUNT ? ARKodeButcherTable_ERKIDToName((ARKODE_ERKTableID)number)
                                : ARKodeButcherTable_DIRKIDToName((ARKODE_DIRKTableID)number);
#else
#define NAMED(table) [table] = #table
  static const char *const names[ARKODE_MAX_DIRK_NUM + 1] = {
    NAMED(ARKODE_HEUN_EULER_2_1_2),
    NAMED(ARKODE_BOGACKI_SHAMPINE_4_2_3),
    NAMED(ARKODE_ARK324L2SA_ERK_4_2_3),
    NAMED(ARKODE_ZONNEVELD_5_3_4),
    NAMED(ARKODE_ARK436L2SA_ERK_6_3_4),
    NAMED(ARKODE_SAYFY_ABURUB_6_3_4),
    NAMED(ARKODE_CASH_KARP_6_4_5),
    NAMED(ARKODE_FEHLBERG_6_4_5),
    NAMED(ARKODE_DORMAND_PRINCE_7_4_5),
    NAMED(ARKODE_ARK548L2SA_ERK_8_4_5),
    NAMED(ARKODE_VERNER_8_5_6),
    NAMED(ARKODE_FEHLBERG_13_7_8),
    NAMED(ARKODE_KNOTH_WOLKE_3_3),
    NAMED(ARKODE_ARK437L2SA_ERK_7_3_4),
    NAMED(ARKODE_ARK548L2SAb_ERK_8_4_5),
#if TFM_SUNDIALS_SINCE(6, 6)
    NAMED(ARKODE_ARK2_ERK_3_1_2),
#endif
#if TFM_SUNDIALS_SINCE(6, 7)
    NAMED(ARKODE_SOFRONIOU_SPALETTA_5_3_4),
    NAMED(ARKODE_SHU_OSHER_3_2_3),
    NAMED(ARKODE_VERNER_9_5_6),
    NAMED(ARKODE_VERNER_10_6_7),
    NAMED(ARKODE_VERNER_13_7_8),
    NAMED(ARKODE_VERNER_16_8_9),
#endif
    NAMED(ARKODE_SDIRK_2_1_2),
    NAMED(ARKODE_BILLINGTON_3_3_2),
    NAMED(ARKODE_TRBDF2_3_3_2),
    NAMED(ARKODE_KVAERNO_4_2_3),
    NAMED(ARKODE_ARK324L2SA_DIRK_4_2_3),
    NAMED(ARKODE_CASH_5_2_4),
    NAMED(ARKODE_CASH_5_3_4),
    NAMED(ARKODE_SDIRK_5_3_4),
    NAMED(ARKODE_KVAERNO_5_3_4),
    NAMED(ARKODE_ARK436L2SA_DIRK_6_3_4),
    NAMED(ARKODE_KVAERNO_7_4_5),
    NAMED(ARKODE_ARK548L2SA_DIRK_8_4_5),
    NAMED(ARKODE_ARK437L2SA_DIRK_7_3_4),
    NAMED(ARKODE_ARK548L2SAb_DIRK_8_4_5),
    NAMED(ARKODE_ESDIRK324L2SA_4_2_3),
    NAMED(ARKODE_ESDIRK325L2SA_5_2_3),
    NAMED(ARKODE_ESDIRK32I5L2SA_5_2_3),
    NAMED(ARKODE_ESDIRK436L2SA_6_3_4),
    NAMED(ARKODE_ESDIRK43I6L2SA_6_3_4),
    NAMED(ARKODE_QESDIRK436L2SA_6_3_4),
    NAMED(ARKODE_ESDIRK437L2SA_7_3_4),
    NAMED(ARKODE_ESDIRK547L2SA_7_4_5),
    NAMED(ARKODE_ESDIRK547L2SA2_7_4_5),
#if TFM_SUNDIALS_SINCE(6, 6)
    NAMED(ARKODE_ARK2_DIRK_3_1_2),
#endif
  };
  return names[number];
#endif
}

ARKodeButcherTable tfm_arkode_table(size_t index) {
  return index < EXPLICIT_COUNT ? ARKodeButcherTable_LoadERK((ARKODE_ERKTableID)number_of(index))
                                : ARKodeButcherTable_LoadDIRK((ARKODE_DIRKTableID)number_of(index));
}
