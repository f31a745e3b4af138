/* Adds up the variables and constant tables of the program and its libraries, other than the C and C++ runtimes. */
#include "counter.h"
#include <fcntl.h>
#include <link.h>
#include <string.h>
#include <sys/auxv.h>
#include <unistd.h>

uintptr_t loader_start, loader_end;

static const char *const RUNTIME[] = {"libc.so",    "libm.so",     "libdl.so",     "librt.so",   "libpthread.so",
                                      "libgcc_s.so", "libstdc++.so", "linux-vdso", "deltabench-counter.so"};

static int is_runtime(const char *path) {
  const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
  for (size_t i = 0; i < sizeof RUNTIME / sizeof *RUNTIME; i++)
    if (strncmp(name, RUNTIME[i], strlen(RUNTIME[i])) == 0) return 1;
  return 0;
}

static int read_section(int file, const ElfW(Ehdr) *header, int index, ElfW(Shdr) *section) {
  return pread(file, section, sizeof *section, header->e_shoff + index * sizeof *section) == sizeof *section;
}

/* Constants share their segment with symbols and unwinding tables, so only the file's sections tell them apart. -1 if it has none. */
static int64_t constant_bytes(const char *path) {
  int file = open(*path ? path : "/proc/self/exe", O_RDONLY | O_CLOEXEC);
  if (file < 0) return -1;
  int64_t total = -1;
  ElfW(Ehdr) header;
  ElfW(Shdr) names, section;
  if (read(file, &header, sizeof header) == sizeof header && header.e_shnum && read_section(file, &header, header.e_shstrndx, &names)) {
    total = 0;
    for (int i = 0; i < header.e_shnum && read_section(file, &header, i, &section); i++) {
      char name[16] = "";
      if ((section.sh_flags & (SHF_ALLOC | SHF_WRITE | SHF_EXECINSTR)) != SHF_ALLOC || section.sh_type != SHT_PROGBITS) continue;
      if (pread(file, name, sizeof name - 1, names.sh_offset + section.sh_name) < 0) continue;
      if (!strstr(name, ".eh_frame") && strcmp(name, ".interp") != 0) total += section.sh_size;
    }
  }
  close(file);
  return total;
}

static int add_object(struct dl_phdr_info *object, size_t size, void *total) {
  (void)size;
  int64_t writable = 0, read_only = 0;
  uintptr_t end = 0;
  for (const ElfW(Phdr) *segment = object->dlpi_phdr; segment < object->dlpi_phdr + object->dlpi_phnum; segment++) {
    if (segment->p_type == PT_TLS) writable += segment->p_memsz;
    if (segment->p_type != PT_LOAD) continue;
    *(segment->p_flags & PF_W ? &writable : &read_only) += segment->p_memsz;
    end = object->dlpi_addr + segment->p_vaddr + segment->p_memsz;
  }
  if (object->dlpi_addr && object->dlpi_addr == getauxval(AT_BASE)) {
    loader_start = object->dlpi_addr;
    loader_end = end;
  } else if (!is_runtime(object->dlpi_name)) {
    int64_t constants = constant_bytes(object->dlpi_name);
    *(int64_t *)total += writable + (constants < 0 ? read_only : constants);
  }
  return 0;
}

int64_t static_bytes(void) {
  int64_t total = 0;
  dl_iterate_phdr(add_object, &total);
  return total;
}

/* Libraries stay loaded, so that they are still there to be counted at the end. */
EXPORT int dlclose(void *library) {
  (void)library;
  return 0;
}
