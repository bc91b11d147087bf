/* Every link between the manual's pages leads somewhere, and the gallery has every example. */
#include "tests/support/testing.h"

#include <ctype.h>
#include <glob.h>
#include <libgen.h>
#include <stdbool.h>
#include <stdio.h>
#include <unistd.h>

/* As GitHub makes them: in lower case, with hyphens for blanks and no other punctuation. */
static bool has_anchor(const char *path, const char *anchor) {
  char *text = read_whole_file(path, NULL);
  bool found = false;
  for (const char *line = text; !found && (line = strstr(line, "\n#")); line++) {
    char own[128] = "";
    size_t used = 0;
    for (const char *c = line + 1 + strspn(line + 1, "# ");
         *c && *c != '\n' && used + 1 < sizeof own; c++)
      if (isalnum((unsigned char)*c) || strchr(" -_", *c))
        own[used++] = (char)(*c == ' ' ? '-' : tolower((unsigned char)*c));
    found = strcmp(own, anchor) == 0;
  }
  free(text);
  return found;
}

static size_t follow_links(const char *page) {
  char *text = read_whole_file(page, NULL), *copy = strdup(page);
  const char *folder = dirname(copy);
  size_t count = 0;
  for (char *link = text; (link = strstr(link, "](")); count++) {
    char target[256], path[1024];
    link += strlen("](");
    snprintf(target, sizeof target, "%.*s", (int)strcspn(link, ")"), link);
    char *anchor = target;
    const char *file = strsep(&anchor, "#");
    snprintf(path, sizeof path, "%s/%s", folder, file);
    require(access(path, R_OK) == 0, "%s links to %s, which is not there", page, file);
    require(!anchor || has_anchor(*file ? path : page, anchor),
            "%s links to %s#%s, which has no such heading", page, file, anchor);
  }
  free(text), free(copy);
  return count;
}

TEST(every_link_leads_somewhere) {
  glob_t pages;
  assert_int_equal(glob(SOURCE_DIR "/{README,docs/*}.md", GLOB_BRACE, NULL, &pages), 0);
  size_t links = 0;
  for (size_t i = 0; i < pages.gl_pathc; i++)
    links += follow_links(pages.gl_pathv[i]);
  assert_at_least((double)links, 100);
  globfree(&pages);
}

TEST(the_gallery_has_a_picture_of_every_example) {
  char *gallery = read_whole_file(SOURCE_DIR "/docs/gallery.md", NULL);
  glob_t cases;
  assert_int_equal(glob(SOURCE_DIR "/cases/*.lua", 0, NULL, &cases), 0);
  for (size_t i = 0; i < cases.gl_pathc; i++) {
    char picture[128];
    const char *name = strrchr(cases.gl_pathv[i], '/') + 1;
    snprintf(picture, sizeof picture, "(gallery/%.*s.png)", (int)strcspn(name, "."), name);
    assert_contains(gallery, picture);
  }
  globfree(&cases);
  free(gallery);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_link_leads_somewhere),
      cmocka_unit_test(the_gallery_has_a_picture_of_every_example),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
