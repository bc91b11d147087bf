/* Refuses unit words that are ambiguous, or that no factor converts. */
#include "dsl/units/parsing.h"

#include "dsl/units/characters.h"
#include "runtime/core/error.h"

#include <string.h>

static const struct {
  const char *words;
  const char *complaint;
} doubts[] = {
    {"psig barg mbarg pag kpag mpag",
     "is a gauge pressure, which has no place in a gradient or another compound unit; leave out "
     "the g"},
    {"psid bard kpad", "is a pressure difference; leave out the d if one is wanted"},
    {"ton tons mt tpd tph tpy tpa mtpd mtph kiloton kilotons megaton megatons",
     "may be a metric, short or long ton; write t for 1000 kg, or use kg or lb"},
    {"gr grs", "may be a gram or a grain; write g or grain"},
    {"mlb mlbs mlbm mmlb", "may count thousands or millions of pounds; write lb or klb"},
    {"mil mils", "may be 0.001 in or a millimetre; write thou or mm"},
    {"mbbl mbbls mmbbl mmbbls mbpd mbd mmbpd mmbd mmb mbopd mbwpd mblpd mmbopd",
     "may count thousands or millions of barrels; write bbl or kbbl"},
    {"mb", "may be a millibar, or thousands or millions of barrels; write mbar, bbl or kbbl"},
    {"mgal mmgal mgd",
     "may count thousands or millions of US or imperial gallons; write gal or m3"},
    {"boe boed boepd kboe kboed mboe mboed",
     "measures energy; give the mass flow or the volume flow"},
    {"oz ounce ounces", "may be a mass or a volume; write g or mL"},
    {"sg", "is relative to water for a liquid and to air for a gas; give the density in kg/m3"},
    {"api degapi", "is a scale, not a unit; give the density, 141360 / (131.5 + API) kg/m3"},
    {"ssu sus ssf", "is a viscometer's time, not a unit; give the viscosity in cP or cSt"},
    {"nps nb dn", "marks a nominal size, which is not the bore; give the inner diameter"},
    {"ppt", "may be parts per thousand or per trillion; write % or ppm"},
    {"grade grad", "may be a slope or an angle; write deg"},
    {"pi count", "is a number, not a unit; multiply it out"},
};

static const char standard_volumes[] =
    "scf scfd scfm scfh scfpd scm scmd scmh ncm ncmd ncmh stb stbd stbpd stbo sbbl slpm slm sccm "
    "nlpm nl std stp ntp standard normal";
static const char standard_when_cubed[] = "sm nm sft stdm";
/* With a multiplier, only gas at standard conditions is counted in these. */
static const char standard_when_multiplied[] = "cf cfd cfh cfpd cmd";

/* Whether the word is one of the list after k, M, MM or the like. */
static bool is_multiple(const char *word, const char *list) {
  for (size_t prefix = 1; prefix <= 2 && prefix < strlen(word); prefix++)
    if (tfm_is_listed(word, prefix, "k m mm g b t") &&
        tfm_is_listed(word + prefix, strlen(word + prefix), list))
      return true;
  return false;
}

static bool is_one_or_multiple(const char *word, const char *list) {
  return tfm_is_listed(word, strlen(word), list) || is_multiple(word, list);
}

/* In the oil and gas trade, km3 and MM3 mean thousands or millions of m3. So does mm3 in a flow per
 * day. */
static bool has_doubtful_cube(const char *word, const char *rest) {
  if (strcmp(word, "mm") != 0) return tfm_is_listed(word, strlen(word), "mm mmm km kft mft mmft");
  rest += strspn(rest, " /");
  return tfm_is_listed(rest, strlen(rest), "d day");
}

tfm_status tfm_refuse_doubtful(const char *word, int exponent, const char *rest, tfm_error *error) {
  const bool is_cubed = exponent == 3 || exponent == -3;
  const bool is_standard_cube = is_cubed && is_one_or_multiple(word, standard_when_cubed);
  if (is_standard_cube || is_one_or_multiple(word, standard_volumes) ||
      is_multiple(word, standard_when_multiplied) ||
      tfm_is_listed(word, strlen(word), "mcm mmcm bcm"))
    return TFM_REFUSE(
        error, "",
        "'%s%s' is a volume at standard conditions. A fluid's flow may be in Sm3, Nm3, scf or stb, "
        "spelt so, if the fluid has a standard_density or a molar_mass; otherwise "
        "give the mass flow, or the volume in the line",
        word, is_standard_cube ? "3" : "");
  if (is_cubed && has_doubtful_cube(word, rest))
    return TFM_REFUSE(error, "",
                      "'%s3' may be a cube of that length, or count thousands or millions; write "
                      "the number in m3, ft3 or mL",
                      word);
  for (size_t i = 0; i < TFM_COUNT(doubts); i++)
    if (tfm_is_listed(word, strlen(word), doubts[i].words))
      return TFM_REFUSE(error, "", "'%s' %s", word, doubts[i].complaint);
  return TFM_OK;
}
