#include "generator/build/compiler.h"

#include "generator/build/cache_folder.h"
#include "runtime/core/error.h"
#include "runtime/core/text.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static bool is_program(const char *path, struct stat *facts) {
  return stat(path, facts) == 0 && S_ISREG(facts->st_mode) && access(path, X_OK) == 0;
}

/* Searches as execvp does, then follows links: cc is usually a link to the real compiler. */
static bool find_program(const char *word, char resolved[PATH_MAX], struct stat *facts) {
  if (strchr(word, '/')) return is_program(word, facts) && realpath(word, resolved);
  const char *folder = getenv("PATH");
  if (!folder) folder = "/bin:/usr/bin";
  for (;;) {
    const int length = (int)strcspn(folder, ":");
    char path[PATH_MAX];
    if (tfm_path(path, "%.*s%s%s", length, folder, length ? "/" : "", word) &&
        is_program(path, facts))
      return realpath(path, resolved) != NULL;
    if (!folder[length]) return false;
    folder += length + 1;
  }
}

/* The new count, or -1 if there are more than `limit`. */
static int append_words(char *text, char **words, int count, int limit) {
  char *rest = NULL;
  for (char *word = strtok_r(text, " \t\n", &rest); word; word = strtok_r(NULL, " \t\n", &rest)) {
    if (count == limit) return -1;
    words[count++] = word;
  }
  return count;
}

static tfm_status too_long(tfm_error *error) {
  return TFM_FAIL(error, TFM_MACHINE_FAULT,
                  "CC is too long; put the compiler and its flags in a script and name that");
}

tfm_status tfm_compiler_find(tfm_compiler *compiler, tfm_error *error) {
  const char *command = getenv("CC");
  if (!command || !command[strspn(command, " \t\n")]) command = "cc";
  if (strlen(command) >= sizeof compiler->text) return too_long(error);
  snprintf(compiler->text, sizeof compiler->text, "%s", command);

  char path[PATH_MAX];
  struct stat facts;
  compiler->words[0] = compiler->text;
  /* A program's path may itself have blanks in it. */
  compiler->word_count = find_program(command, path, &facts)
                             ? 1
                             : append_words(compiler->text, compiler->words, 0, TFM_COMPILER_WORDS);
  if (compiler->word_count < 0) return too_long(error);

  /* Any word may be the real compiler, as in "ccache gcc". */
  size_t used = 0;
  for (int i = 0; i < compiler->word_count; i++) {
    const char *word = compiler->words[i];
    char *end = compiler->identity + used;
    const size_t room = sizeof compiler->identity - used;
    if (word[0] != '-' && find_program(word, path, &facts))
      used +=
          (size_t)snprintf(end, room, "%s %s %lld %lld.%ld\n", word, path, (long long)facts.st_size,
                           (long long)facts.st_mtim.tv_sec, facts.st_mtim.tv_nsec);
    else if (i > 0)
      used += (size_t)snprintf(end, room, "%s\n", word);
    else
      return TFM_FAIL(error, TFM_MACHINE_FAULT,
                      "cannot find the C compiler '%s', which builds a case's kernels. Install gcc "
                      "or clang, or set CC to a compiler.",
                      word);
    if (used >= sizeof compiler->identity) return too_long(error);
  }
  return TFM_OK;
}

static bool names_a_processor(const tfm_compiler *compiler) {
  for (int i = 1; i < compiler->word_count; i++)
    if (tfm_starts_with(compiler->words[i], "-march=") ||
        tfm_starts_with(compiler->words[i], "-mcpu="))
      return true;
  return false;
}

static bool may_contradict_our_flags(const char *word) {
  return tfm_starts_with(word, "-O") || tfm_starts_with(word, "-f") ||
         tfm_starts_with(word, "-std=");
}

/* The environment, with the compiler's messages in ASCII, since they may end up in JSON. */
static char **plain_environment(void) {
  size_t count = 0;
  while (environ[count])
    count++;
  char **variables = calloc(count + 2, sizeof *variables);
  if (!variables) return NULL;
  size_t kept = 0;
  for (size_t i = 0; i < count; i++)
    if (!tfm_starts_with(environ[i], "LC_ALL=")) variables[kept++] = environ[i];
  variables[kept] = "LC_ALL=C";
  return variables;
}

/* Gives 0 and the status of waitpid, or else an errno. */
static int run_logged(char *const *words, const char *log, int *status) {
  posix_spawn_file_actions_t actions;
  int failure = posix_spawn_file_actions_init(&actions);
  if (failure) return failure;
  char **variables = plain_environment();
  pid_t child = 0;
  if (!variables ||
      posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0) ||
      posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, log, O_WRONLY | O_CREAT | O_TRUNC,
                                       0600) ||
      posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO))
    failure = ENOMEM;
  else
    failure = posix_spawnp(&child, words[0], &actions, NULL, words, variables);
  posix_spawn_file_actions_destroy(&actions);
  free(variables);
  /* Where SIGCHLD is ignored the status is lost, and the library's presence has to tell. */
  *status = 0;
  if (!failure) (void)TEMP_FAILURE_RETRY(waitpid(child, status, 0));
  return failure;
}

static tfm_status explain(const char *program, int status, const char *log, tfm_error *error) {
  char output[1200] = "";
  FILE *file = fopen(log, "rbe");
  if (file) {
    size_t size = fread(output, 1, sizeof output - 1, file);
    while (size > 0 && output[size - 1] == '\n')
      size--;
    output[size] = '\0';
    fclose(file);
  }
  for (char *letter = output; *letter; letter++)
    if ((unsigned char)*letter > '~') *letter = '?';
  const bool killed = WIFSIGNALED(status);
  return TFM_FAIL(error, TFM_MACHINE_FAULT,
                  "the C compiler '%s' did not build the kernels (%s %d)%s%s", program,
                  killed ? "signal" : "exit status",
                  killed ? WTERMSIG(status) : WEXITSTATUS(status), output[0] ? ":\n" : ".", output);
}

/* `rejected` says that the compiler ran to its end and gave no library. */
static tfm_status compile(const tfm_compiler *compiler, const char *folder, const char *name,
                          bool native, bool *rejected, tfm_error *error) {
  char source[PATH_MAX], library[PATH_MAX], log[PATH_MAX];
  if (!tfm_path(source, "%s/kernels.c", folder) || !tfm_path(library, "%s/%s", folder, name) ||
      !tfm_path(log, "%s/log", folder))
    return TFM_FAIL(error, TFM_MACHINE_FAULT, "the path %s is too long", folder);

  char flags[] = TFM_KERNEL_FLAGS;
  char *const files[] = {"-fPIC", "-shared", "-I", (char *)folder, "-o", library, source, "-lm"};
  char *words[TFM_COMPILER_WORDS + sizeof flags + TFM_COMPILER_WORDS + TFM_COUNT(files)] = {0};
  memcpy(words, compiler->words, (size_t)compiler->word_count * sizeof *words);
  int count = append_words(flags, words, compiler->word_count, (int)TFM_COUNT(words));
  if (native) words[count++] = TFM_NATIVE_FLAG;
  /* The later of two flags wins, so the user's come again. A -mno-... wins from any place. */
  for (int i = 1; i < compiler->word_count; i++)
    if (may_contradict_our_flags(compiler->words[i])) words[count++] = compiler->words[i];
  memcpy(words + count, files, sizeof files);

  int status = 0;
  unlink(library);
  const int failure = run_logged(words, log, &status);
  if (failure)
    return TFM_FAIL(error, TFM_MACHINE_FAULT,
                    "cannot start the C compiler '%s': %s. Set CC to a working compiler.", words[0],
                    strerror(failure));
  if (status == 0 && access(library, F_OK) == 0) return TFM_OK;
  *rejected = WIFEXITED(status);
  return explain(words[0], status, log, error);
}

tfm_status tfm_compiler_run(const tfm_compiler *compiler, const char *folder, bool *untuned,
                            tfm_error *error) {
  const bool native = !names_a_processor(compiler);
  bool rejected = false;
  *untuned = false;
  const tfm_status status = compile(compiler, folder, "kernels.so", native, &rejected, error);
  if (!native || !rejected) return status;
  TFM_TRY(compile(compiler, folder, "untuned.so", false, &rejected, error));

  /* The first failure may have been a passing one, such as a full disk or a busy licence. */
  rejected = false;
  const tfm_status again = compile(compiler, folder, "kernels.so", true, &rejected, error);
  if (!rejected) return again;
  char built[PATH_MAX], library[PATH_MAX];
  *untuned = tfm_path(built, "%s/untuned.so", folder) &&
             tfm_path(library, "%s/kernels.so", folder) && rename(built, library) == 0;
  return *untuned ? TFM_OK : again;
}
