// A decoder for relink patches, written from docs/relink-format.md alone, to check that page.
// Build with -fwrapv. Usage: relink-decoder OLD PATCH OUT

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef uint8_t u8;
typedef uint32_t u32;
typedef struct { u8 *data; int length; } File;

enum { MAX_LENGTH = 1 << 28 };
static File old, new, patch;

static _Noreturn void fail(const char *message) {
  fprintf(stderr, "relink-decoder: %s\n", message);
  exit(1);
}

static void *zeros(size_t count, size_t size) {
  void *memory = calloc(count + 1, size);
  if (!memory) fail("out of memory");
  return memory;
}

static int min(int a, int b) { return a < b ? a : b; }
static int max(int a, int b) { return a > b ? a : b; }
static int clamp(int x, int low, int high) { return max(low, min(x, high)); }
static int width(u32 x) { return x ? 32 - __builtin_clz(x) : 0; }
static int trailing_zeros(u32 x) { return x ? __builtin_ctz(x) : 32; }
static int low_bits(int count) { return (1ull << count) - 1; }
static int sign_extend(u32 x, int bits) { return (int)(x << (32 - bits)) >> (32 - bits); }

static int load(File file, int at, int bytes) {
  u32 word = 0;
  for (int p = at + bytes; bytes-- > 0;) word = word << 8 | ((u32)--p < (u32)file.length ? file.data[p] : 0);
  return word;
}

static int old8(int at) { return load(old, at, 1); }
static int old16(int at) { return load(old, at, 2); }
static int old32(int at) { return load(old, at, 4); }
static int new8(int at) { return load(new, at, 1); }
static int new32(int at) { return load(new, at, 4); }

static void store(int at, u32 word, int bytes) {
  for (int i = 0; i < bytes; i++) new.data[at + i] = word >> 8 * i;
}

// Reading bits

static u32 range = 0xffffffff, code;
static int cursor;

static int next_byte(void) {
  if (cursor >= patch.length + 3) fail("the patch ends too soon");
  return load(patch, cursor++, 1);
}

static void normalise(void) {
  for (; range < 1 << 24; range <<= 8) code = code << 8 | next_byte();
}

static int bit(int p) {
  u32 split = (range >> 15) * p;
  int b = code < split;
  if (!b) code -= split;
  range = b ? split : range - split;
  normalise();
  return b;
}

static int plain(int count) {
  u32 value = 0;
  for (; count > 0; count -= 8) {
    int n = min(count, 8);
    range >>= n;
    u32 part = code / range;
    if (part >> n) fail("plain bits out of range");
    code %= range;
    value = value << n | part;
    normalise();
  }
  return value;
}

static int squash(int sum) {
  static const int knots[] = {16384, 10923, 6554, 3641, 1928, 993, 504, 254, 128, 64, 32, 16, 8, 4, 2, 1, 1};
  int x = clamp(sum >> 4, -2048, 2047), size = x < 0 ? ~x : x, k = size >> 7;
  int unlikely = knots[k] - (((knots[k] - knots[k + 1]) * (size & 127) + 64) >> 7);
  return x < 0 ? unlikely : 32768 - unlikely;
}

static int hash(u32 value, u32 salt, int bits) { return (value + salt * 0x3d4d51cb) * 0x9e3779b1 >> (32 - bits); }

typedef struct { int weight, uses; } Slot;
typedef struct { Slot shared[32], own[32][32]; } Symbols;
typedef struct { Symbols widths, highs, lows, signs; } Numbers;

static Slot *hashed(int value, int salt) {
  static Slot table[1 << 14];
  return &table[hash(value, salt, 14)];
}

static int flag(Slot **slots, int count) {
  int sum = 0;
  for (int i = 0; i < count; i++) sum += slots[i]->weight;
  int p = squash(sum), b = bit(p);
  for (int i = 0; i < count; i++) {
    Slot *s = slots[i];
    s->weight = sign_extend(s->weight + (((32768 * b - p) * (24 + 2600 / (s->uses + 6)) + 2048) >> 12), 24);
    s->uses = min(255, s->uses + 1);
  }
  return b;
}

static int flag2(Slot *a, Slot *b) { return flag((Slot *[]){a, b}, 2); }
static int flag4(Slot *a, Slot *b, Slot *c, Slot *d) { return flag((Slot *[]){a, b, c, d}, 4); }

static int symbol(Symbols *model, int context, int bits) {
  int node = 1;
  while (node < 1 << bits) node = 2 * node + flag2(&model->shared[node], &model->own[context][node]);
  return node - (1 << bits);
}

static int number(Numbers *model, int context) {
  int w = symbol(&model->widths, context, 5);
  if (w < 2) return w;
  if (w < 4) return (1 << (w - 1)) + symbol(&model->highs, w, w - 1);
  int high = min(2, w - 3), middle = w - 3 - high;
  int value = (1 << high) + symbol(&model->highs, w, high);
  value = (value << middle) + plain(middle);
  return (value << 2) + symbol(&model->lows, context, 2);
}

static int signed_number(Numbers *model, int context) {
  int size = number(model, context);
  return size && symbol(&model->signs, context, 1) ? -size : size;
}

typedef struct { u8 uses; int16_t weight[16]; } Row;
typedef struct { int of[4]; } Contexts;

enum { UNKNOWN = -1 };
static Row rows[1 << 17], trust[8][2];
static int row_bits;

static int saturate(int x) { return clamp(x, -32768, 32767); }

// Reads half a byte, or learns from `given` if that is known.
static int half(Contexts contexts, int known, int guess, Row *trusted, int given) {
  Row *row[4];
  int rate[4], node = 1;
  for (int i = 0; i < 4; i++) {
    row[i] = &rows[hash(contexts.of[i], 4 * known + i, row_bits)];
    rate[i] = 28 + 2400 / (row[i]->uses + 11);
    row[i]->uses = min(255, row[i]->uses + 1);
  }
  for (int place = 3; place >= 0; place--) {
    int on_path = guess != UNKNOWN && (16 + guess) >> (place + 1) == node;
    int lean = !on_path ? 0 : (guess >> place) & 1 ? 1 : -1;
    int sum = sign_extend(trusted->weight[node] * lean, 16);
    for (int i = 0; i < 4; i++) sum = saturate(sum + row[i]->weight[node]);
    int p = squash(sum), b = given == UNKNOWN ? bit(p) : (given >> place) & 1, error = 32768 * b - p;
    for (int i = 0; i < 4; i++)
      row[i]->weight[node] = saturate(row[i]->weight[node] + ((error * rate[i] + 2048) >> 12));
    trusted->weight[node] = saturate(trusted->weight[node] + ((error * lean * 64 + 2048) >> 12));
    node = 2 * node + b;
  }
  return node - 16;
}

static int byte(Contexts contexts, int guess, int guess_kind) {
  int high = half(contexts, 0, guess >> 4, &trust[guess_kind][0], UNKNOWN);
  int low_guess = high == guess >> 4 ? guess & 15 : UNKNOWN;
  return 16 * high + half(contexts, 16 + high, low_guess, &trust[guess_kind][1], UNKNOWN);
}

static void train(Contexts contexts, int value) {
  half(contexts, 0, UNKNOWN, &trust[0][0], value >> 4);
  half(contexts, 16 + (value >> 4), UNKNOWN, &trust[0][1], value & 15);
}

// The layout

typedef struct { int start, old_bias, new_bias; } Segment;

enum { NONE, DATA, X86_64, X86, ARM64, THUMB, XTENSA };
enum { NOTHING, BACKWARD, IN_FILE, OUTSIDE };
static Segment segments[16];
static int processor, last_segment, old_code_start, old_code_end, new_code_start, new_code_end;
static int mixed, base, has_offsets;
static u32 span;
static u8 bank[1 << 16];

static void read_layout(void) {
  static Numbers model;
  processor = plain(3);
  if (processor > XTENSA) fail("unknown processor");
  if (processor == NONE) return;
  last_segment = plain(4);
  for (int i = 1; i <= last_segment; i++) {
    segments[i].start = segments[i - 1].start + signed_number(&model, 0);
    segments[i].old_bias = segments[i - 1].old_bias + signed_number(&model, 0);
    segments[i].new_bias = segments[i].old_bias + signed_number(&model, 0);
  }
  old_code_start = signed_number(&model, 0);
  old_code_end = signed_number(&model, 0);
  new_code_start = old_code_start + signed_number(&model, 0);
  new_code_end = old_code_end + signed_number(&model, 0);
  mixed = old_code_end == 0;
  base = plain(1) ? plain(32) : 0;
  has_offsets = plain(1);

  int size = clamp(old.length + segments[last_segment].old_bias, 0, 1 << 29);
  span = mixed ? size : size + (size >> 2);
  for (u32 h = 0; h <= span >> 16; h++) {
    if (!mixed) bank[0xffff - h] = BACKWARD;
    if (has_offsets) bank[h] = IN_FILE;
  }
  for (u32 h = 0; h <= ((base & 0xffff) + span) >> 16; h++) bank[((base >> 16) + h) & 0xffff] = IN_FILE;
  for (int n = plain(3); n > 0; n--) bank[plain(16)] = OUTSIDE;
}

// The list of regions

typedef struct { int start, from, length, exact; } Region;

static Region *regions, **owners;
static int region_count;

static void read_regions(void) {
  static Numbers count_model, gap_model, offset_model, length_model;
  static Symbols anchor_model, exact_model;
  int64_t old_ends[8] = {0}, new_ends[8] = {0};
  region_count = number(&count_model, 0);
  if (region_count > 4096 + (old.length >> 7)) fail("too many regions");
  regions = zeros(region_count, sizeof *regions);
  for (int i = 0, exact = 0, far = 0; i < region_count; i++) {
    int gap = number(&gap_model, exact);
    int anchor = symbol(&anchor_model, 2 * far + (gap > 0), 4), rank = anchor >> 1;
    int64_t start = new_ends[0] + gap;
    int64_t offset = anchor & 1 ? start - new_ends[rank] : signed_number(&offset_model, rank > 0 ? 2 : gap > 0);
    int64_t from = old_ends[rank] + offset;
    far = !(anchor & 1) && llabs(offset) >= 1024;
    exact = symbol(&exact_model, 4 * exact + 2 * far + (gap > 0), 1);
    int64_t length = number(&length_model, 2 * exact + far);
    if (length == 0) length = new.length - start;
    if (length < 1 || start + length > new.length || from < 0 || from + length > old.length)
      fail("a region is out of bounds");
    regions[i] = (Region){start, from, length, exact};
    for (int k = far ? 7 : rank; k > 0; k--) {
      old_ends[k] = old_ends[k - 1];
      new_ends[k] = new_ends[k - 1];
    }
    old_ends[0] = from + length;
    new_ends[0] = start + length;
  }
}

static void find_owners(void) {
  int blocks = (old.length >> 5) + 2;
  owners = zeros(blocks, sizeof *owners);
  for (Region *r = regions; r < regions + region_count; r++)
    for (int b = r->from >> 5; b <= (r->from + r->length - 1) >> 5; b++)
      if (!owners[b] || r->length > owners[b]->length) owners[b] = r;
  for (int b = 0; b < blocks; b++)
    if (!owners[b]) owners[b] = b ? owners[b - 1] : regions;
}

static int holds(const Region *r, int p) { return (u32)(p - r->from) < (u32)r->length; }

static int shift_of(int address, int *in_region) {
  const Segment *s = &segments[last_segment];
  while (s > segments && s->start + s->old_bias > address) s--;
  int p = address - s->old_bias, block = p >> 5;
  *in_region = 0;
  if (p < 0 || p >= old.length) return 0;
  const Region *r = owners[block];
  if (p < r->from) r = owners[max(0, block - 1)];
  else if (!holds(r, p) && holds(owners[block + 1], p)) r = owners[block + 1];
  *in_region = holds(r, p);
  return r->start - r->from + s->new_bias - s->old_bias;
}

// Plain bytes

typedef struct { u8 level, difference; } Suspect;

static const Region *region;
static int shift, watched_until, quiet_left;
static u32 recent;

static void start_stretch(void) {
  static Numbers model;
  static int context;
  int n = number(&model, context);
  context = (n >= 32) + (n >= 256);
  quiet_left = n ? n - 1 : 0x7fffffff;
}

static int carry;

static void read_difference(int at, Suspect *s, int miss) {
  static u32 differences;
  int prior = miss ? 256 + 512 * carry + (differences & 255) : 0;
  Contexts contexts = {{prior + 1024 * (at & 3) + 4096 * (recent & 0x8e), old8(at) + 256 * prior,
                        old16(at - 2) + (miss << 16), differences & 0xffff}};
  int d = s->level ? byte(contexts, s->difference, s->level > 4 ? 3 : 2)
                   : byte(contexts, (differences >> 8 * miss) & 255, miss);
  store(at + shift, old8(at) + d, 1);
  carry = (old8(at) + d) >> 8;
  differences = differences << 8 | d;
  *s = (Suspect){min(15, s->level + 4), d};
  watched_until = at + 25;
}

static void plain_byte(int at) {
  static Suspect suspects[1 << 15];
  static u32 suspect_misses;
  Suspect *s = &suspects[hash((u32)old32(at - 2) >> 8, 0, 15)];
  int miss = recent & 1, differs;
  if (at < watched_until || s->level) {
    differs = flag4(hashed((recent & 0x88008f) + 16 * min(7, trailing_zeros(recent) >> 2) + 256 * (at & 3), 20),
                    hashed(s->level + 16 * (recent & 3) + 64 * (recent != 0) + 128 * (suspect_misses & 7), 21),
                    hashed(old16(at - 2) + (miss << 16), 22),
                    hashed(old8(at) + (miss ? 256 + 512 * carry : 1024 * old8(at + 1)), 23));
    if (s->level) suspect_misses = suspect_misses << 1 | differs;
    if (differs) read_difference(at, s, miss);
    else if (s->level) s->level--;
  } else if ((differs = quiet_left == 0)) {
    read_difference(at, s, miss);
    start_stretch();
  } else {
    quiet_left--;
  }
  recent = recent << 1 | differs;
}

// Fields

typedef struct { int first, count; } Bits;
typedef const struct {
  int kind, bytes, scale;
  enum { ZEROS, ONES, SIGN } extension;
  int ahead, alignment;
  Bits low, high;
} Field;

static Field
  POINTER         = {5, 4,  0, ZEROS, 0, 1,    {0, 32},  {0, 0}},
  OUTSIDE_POINTER = {7, 4,  0, ZEROS, 0, 1,    {0, 32},  {0, 0}},
  TABLE_ENTRY     = {6, 4,  0, ZEROS, 0, 1,    {0, 32},  {0, 0}},
  X86_CALL        = {0, 4,  0, ZEROS, 4, 1,    {0, 32},  {0, 0}},
  X86_DATA        = {1, 4,  0, ZEROS, 4, 1,    {0, 32},  {0, 0}},
  X86_SHORT       = {2, 1,  0, SIGN,  1, 1,    {0, 8},   {0, 0}},
  ARM64_CALL      = {0, 4,  2, SIGN,  0, 1,    {0, 26},  {0, 0}},
  ARM64_BRANCH    = {2, 4,  2, SIGN,  0, 1,    {5, 19},  {0, 0}},
  ARM64_TEST      = {2, 4,  2, SIGN,  0, 1,    {5, 14},  {0, 0}},
  ARM64_ADR       = {1, 4,  0, SIGN,  0, 1,    {29, 2},  {5, 19}},
  ARM64_ADRP      = {3, 4, 12, SIGN,  0, 4096, {29, 2},  {5, 19}},
  ARM64_OFFSET[]  = {{4, 4, 0, ZEROS, 0, 1,    {10, 12}, {0, 0}},
                     {4, 4, 1, ZEROS, 0, 1,    {10, 11}, {0, 0}},
                     {4, 4, 2, ZEROS, 0, 1,    {10, 10}, {0, 0}},
                     {4, 4, 3, ZEROS, 0, 1,    {10, 9},  {0, 0}},
                     {4, 4, 4, ZEROS, 0, 1,    {10, 8},  {0, 0}}},
  THUMB_CALL      = {0, 4,  1, SIGN,  4, 1,    {16, 11}, {0, 11}},
  THUMB_JUMP      = {2, 2,  1, SIGN,  4, 1,    {0, 11},  {0, 0}},
  THUMB_BRANCH    = {2, 2,  1, SIGN,  4, 1,    {0, 8},   {0, 0}},
  THUMB_LOAD      = {1, 2,  2, ZEROS, 4, 4,    {0, 8},   {0, 0}},
  XTENSA_CALL     = {0, 3,  2, SIGN,  4, 4,    {6, 18},  {0, 0}},
  XTENSA_JUMP     = {2, 3,  0, SIGN,  4, 1,    {6, 18},  {0, 0}},
  XTENSA_LOAD     = {1, 3,  2, ONES,  3, 4,    {8, 16},  {0, 0}};

static int bits_of(Field *f) { return f->low.count + f->high.count; }
static int mask_of(Field *f) { return low_bits(bits_of(f)); }
static int origin_of(Field *f, int address) { return (address + f->ahead) & -f->alignment; }
static u32 extract(Bits b, u32 word) { return (word >> b.first) & low_bits(b.count); }
static u32 insert(Bits b, u32 word, u32 value) { return word ^ extract(b, word ^ value << b.first) << b.first; }

static int get(Field *f, u32 word) { return extract(f->low, word) | (uint64_t)extract(f->high, word) << f->low.count; }

static int put(Field *f, u32 word, u32 value) {
  return insert(f->high, insert(f->low, word, value), (uint64_t)value >> f->low.count);
}

static int target_of(Field *f, int value, int origin) {
  if (f->extension == SIGN) value = sign_extend(value, bits_of(f));
  if (f->extension == ONES) value |= ~mask_of(f);
  return origin + ((u32)value << f->scale);
}

static int value_for(Field *f, int target, int origin) { return ((target - origin) >> f->scale) & mask_of(f); }

static Field *x86_field(int earlier, int previous) {
  if (previous == 0xe8 || previous == 0xe9 || (earlier == 0x0f && previous >> 4 == 8)) return &X86_CALL;
  if (previous >> 4 == 7 || previous == 0xeb) return &X86_SHORT;
  return processor == X86_64 && (previous & 0xc7) == 5 ? &X86_DATA : NULL;
}

static Field *arm64_field(u32 w) {
  int top = w >> 24;
  if ((top & 0x7c) == 0x14) return &ARM64_CALL;
  if ((top & 0x1f) == 0x10) return top & 0x80 ? &ARM64_ADRP : &ARM64_ADR;
  if (top == 0x54 || (top & 0x7e) == 0x34) return &ARM64_BRANCH;
  return (top & 0x7e) == 0x36 ? &ARM64_TEST : NULL;
}

static Field *offset_field(u32 w) {
  if (w >> 22 == 0x244) return &ARM64_OFFSET[0];
  if ((w & 0x3b000000) != 0x39000000) return NULL;
  return &ARM64_OFFSET[(w & 0x04800000) == 0x04800000 ? 4 : w >> 30];
}

static Field *thumb_field(u32 w) {
  int top = (w >> 11) & 31;
  if ((w & 0xf800f800) == 0xf800f000) return &THUMB_CALL;
  if (top == 0x1c) return &THUMB_JUMP;
  if (top == 0x09) return &THUMB_LOAD;
  return top >> 1 == 0xd && (w & 0xe00) != 0xe00 ? &THUMB_BRANCH : NULL;
}

static Field *xtensa_field(u32 w) {
  return (w & 15) == 1 ? &XTENSA_LOAD : (w & 15) == 5 ? &XTENSA_CALL : (w & 63) == 6 ? &XTENSA_JUMP : NULL;
}

// Finding references

typedef struct { int end, in_old, in_new; } Page;

static Field *field;
static Page pages[32];
static int new_origin, target, next_instruction;

static int found(int at, Field *f, int origin_in_old, int origin_in_new) {
  field = f;
  new_origin = origin_in_new;
  target = target_of(f, get(f, old32(at)), origin_in_old);
  return 1;
}

static int is_relative(int at, Field *f) {
  if (!f) return 0;
  const Segment *s = &segments[last_segment];
  while (s > segments && s->start > at) s--;
  int moved = shift + s->new_bias - s->old_bias, old_origin = origin_of(f, at + s->old_bias);
  found(at, f, old_origin, origin_of(f, at + s->old_bias + moved));
  int stays = holds(region, target - s->old_bias) && new_origin - old_origin == moved;
  return (u32)target < span && (!stays || f == &ARM64_ADRP);
}

static int is_pointer(int at, int aligned) {
  u32 w = old32(at);
  if (bank[w >> 16] == OUTSIDE) return aligned && found(at, &OUTSIDE_POINTER, -base, -base);
  if (bank[w >> 16] == BACKWARD) return aligned && -w > 4096 && is_relative(at, &TABLE_ENTRY);
  if (bank[w >> 16] == NOTHING || w < 4096) return 0;
  if (w - base < span) return found(at, &POINTER, -base, -base);
  return aligned && has_offsets && w < span && found(at, &POINTER, 0, 0);
}

static int is_aligned_pointer(int at) { return (at & 3) == 0 && is_pointer(at, 1); }

static int is_arm64_reference(int at, int w) {
  Field *f = arm64_field(w);
  if (!f) {
    int r = (w >> 5) & 31;
    if (at >= pages[r].end || !offset_field(w)) return 0;
    if ((w & 31) == r) pages[r].end = 0;
    return found(at, offset_field(w), pages[r].in_old, pages[r].in_new);
  }
  if (!is_relative(at, f)) return 0;
  for (int p = at + 4; f == &ARM64_ADRP && p <= at + 64; p += 4) {
    int later = old32(p);
    Field *offset = offset_field(later);
    if (offset && ((later >> 5) & 31) == (w & 31)) {
      target += target_of(offset, get(offset, later), 0);
      break;
    }
  }
  return 1;
}

static int is_reference(int at) {
  int in_code = mixed || (old_code_start <= at && at < old_code_end);
  if (processor == DATA || !in_code) return is_aligned_pointer(at);
  if (processor == X86 || processor == X86_64) {
    if (is_relative(at, x86_field(old8(at - 2), old8(at - 1)))) return 1;
    return processor == X86 ? is_pointer(at, 0) : mixed && is_aligned_pointer(at);
  }
  if (mixed && is_aligned_pointer(at)) return 1;
  int w = old32(at);
  if (processor == THUMB) return (at & 1) == 0 && is_relative(at, thumb_field(w));
  if (processor == ARM64) return (at & 3) == 0 && is_arm64_reference(at, w);
  if (at < next_instruction) return 0;
  next_instruction = at + ((w & 0xffff) == 0 ? 1 : w & 8 ? 2 : 3);
  return is_relative(at, xtensa_field(w));
}

// Reading a reference

typedef struct { int key, confidence, shift; } Entry;
typedef struct { Entry *entry; int key, confidence; } Lookup;

static Lookup look_up(Entry *cache, int bits, int key) {
  Entry *entry = &cache[hash(key, 0, bits)];
  key &= 0x3fffffff;
  return (Lookup){entry, key, entry->key == key ? entry->confidence : 0};
}

static void update(Lookup l, int was_right, int was_foreseen, int moved) {
  if (was_right) l.entry->confidence = min(3, l.confidence + 1);
  else if (!was_foreseen && l.confidence <= 1) *l.entry = (Entry){l.key, 1, moved};
  else if (l.confidence > 0) l.entry->confidence = l.confidence - 1;
}

static int read_far(int first) {
  static u32 last_far;
  int kind = field->kind, mask = mask_of(field), origin = new_origin >> field->scale;
  u32 expected = (first + origin) & mask, known = 1;
  for (int i = (bits_of(field) - 1) & -8; i >= 0; i -= 8) {
    u32 guess = (expected >> i) & 255;
    Contexts contexts = {{~(kind + 8 * i), ~(kind + 8 * known),
                          ~(known + (guess << 24)), ~(i + 32 * (last_far >> i))}};
    known = known << 8 | byte(contexts, guess, 4 + (i >> 3));
  }
  last_far = known & mask;
  return (known - origin) & mask;
}

static int read_reference(int at) {
  static Entry targets[1 << 21], neighbours[1 << 12];
  static Slot still_reference[8], is_near[8];
  static Numbers near_model;
  static int changes[8][2];
  static u32 outcomes;
  int kind = field->kind, bits = bits_of(field), mask = mask_of(field), fills_word = bits == 8 * field->bytes;
  int word = load(old, at, field->bytes), before = get(field, word), *change = changes[kind], in_region;
  Lookup t = look_up(targets, max(13, width(old.length) - 9), target), n = look_up(neighbours, 12, target >> 9);
  int guesses[6] = {value_for(field, target + t.entry->shift, new_origin),
                    value_for(field, target + n.entry->shift, new_origin),
                    value_for(field, target + shift_of(target, &in_region), new_origin),
                    before, (before + change[0]) & mask, (before + change[1]) & mask};
  int present = 60 + (t.confidence > 0) + 2 * (n.confidence > 0);
  int certainty = t.confidence + 4 * n.confidence + 16 * in_region;
  int opcode = fills_word ? old16(at - 2) : put(field, word, 0);

  int right = 0, value = 0;
  for (int left = present; left && !right;) {
    value = guesses[trailing_zeros(left)];
    int agreeing = 0;
    for (int i = 0; i < 6; i++)
      if (guesses[i] == value) agreeing |= left & 1 << i;
    int state = agreeing + 64 * (left != present);
    if (flag4(hashed(state + 128 * kind + 1024 * certainty, 1),
              hashed(state + 128 * (outcomes & 0xffff), 2),
              hashed(opcode ^ (state & 0x48) << 20, 3 + kind),
              hashed((state & 0x47) + 128 * kind + 1024 * (recent & 15) + 16384 * ((recent & 0xfff0) != 0), 11)))
      right = agreeing;
    left -= agreeing;
  }
  if (!right) {
    if (!fills_word && !flag2(&still_reference[kind], hashed(recent & 255, 12))) {
      outcomes = outcomes << 8 | 128;
      return 0;
    }
    int first = guesses[trailing_zeros(present)];
    int near = bits <= 12 || flag2(&is_near[kind], hashed(certainty + 32 * (outcomes & 0xc0c0), 13));
    value = near ? (first + signed_number(&near_model, kind)) & mask : read_far(first);
  }

  store(at + shift, put(field, word, value), field->bytes);
  change[1] = change[0];
  change[0] = (value - before) & mask;
  outcomes = outcomes << 8 | (right ? right : 64);
  int new_target = target_of(field, value, new_origin);
  if (field == &ARM64_ADRP) {
    pages[word & 31] = (Page){at + 65, target & -4096, new_target};
  } else {
    update(t, right & 1, (right & 4) && ((right & 2) || n.confidence == 0), new_target - target);
    update(n, right & 2, right & 4, new_target - target);
  }
  return 1;
}

// The regions' contents

static void walk(void) {
  int at = region->from, end = at + region->length;
  shift = region->start - at;
  watched_until = recent = 0;
  next_instruction = at;
  memset(pages, 0, sizeof pages);
  while (at < end) {
    if (processor == NONE || at + 4 > end || !is_reference(at)) {
      plain_byte(at++);
    } else if (read_reference(at)) {
      if (watched_until > at) watched_until += field->bytes;
      recent <<= field->bytes;
      at += field->bytes;
    } else {
      watched_until = max(watched_until, at + field->bytes);
      for (int i = 0; i < field->bytes; i++) plain_byte(at++);
    }
  }
}

static void read_contents(void) {
  int walks = 0;
  for (region = regions; region < regions + region_count; region++) {
    memcpy(new.data + region->start, old.data + region->from, region->length);
    if (region->exact) continue;
    if (walks++ == 0) start_stretch();
    walk();
  }
}

// The gaps

static int distances[4] = {1, 1, 1, 1};

static int gap_start(int i) { return i ? regions[i - 1].start + regions[i - 1].length : 0; }
static int gap_end(int i) { return i < region_count ? regions[i].start : new.length; }
static int source(int p) { return p < 0 ? old8(old.length + p) : new8(p); }
static int phase_of(int p) { return p & (processor == ARM64 ? 3 : processor == THUMB ? 1 : 0); }

static void promote(int rank, int distance) {
  memmove(distances + 1, distances, min(rank, 3) * sizeof *distances);
  distances[0] = distance;
}

static Contexts literal_contexts(u32 before, int p) {
  int phase = phase_of(p), one = (before >> 24) + 256 * phase, two = (before >> 16) + 65536 * phase;
  if (processor == NONE) return (Contexts){{0, one, two, before >> 8}};
  return (Contexts){{(p & 3) + 4 * (before & 255), one, two, ((before >> 16) & 255) + 256 * phase}};
}

static void train_around(int home, int reach) {
  static u8 trained[MAX_LENGTH / 64];
  for (int b = max(0, home / 64 - reach); b < min(old.length / 64, home / 64 + reach); b++) {
    if (trained[b]) continue;
    trained[b] = 1;
    for (int p = 64 * b; p < 64 * b + 64; p++) train(literal_contexts(old32(p - 4), p), old8(p));
  }
}

static void read_gap(int i, int reach) {
  static Slot by_state[64], by_byte[512];
  static Symbols source_model;
  static Numbers address_model, length_model;
  int at = gap_start(i), end = gap_end(i), home = i ? regions[i - 1].from + regions[i - 1].length : 0;
  if (at == end) return;
  if (i < region_count) promote(3, old.length + end - regions[i].from);
  promote(3, max(1, old.length + at - home));
  train_around(home, reach);

  for (int state = 15, step; at < end; state = (state & 3) << 2 | step) {
    if (!flag2(&by_state[4 * state + phase_of(at)], &by_byte[new8(at - 1) + 256 * ((state & 3) == 0)])) {
      int guess = source(at - distances[0]);
      new.data[at] = byte(literal_contexts(new32(at - 4), at), guess, (state & 3) + 4 * (state < 4));
      at++;
      step = 0;
      continue;
    }
    int how = symbol(&source_model, state, 3), distance = 0;
    if (how < 4) distance = distances[how];
    else if (how == 4) distance = number(&address_model, 0);
    else if (how == 5) distance = old.length + at - home - signed_number(&address_model, 1);
    else if (how == 7) fail("unknown kind of copy");
    int n = number(&length_model, how < 4 ? how > 0 : how - 2);
    if (n >= end - at) fail("a copy is longer than its gap");
    int length = n ? n + 1 : end - at, p = at - distance;
    step = how < 4 ? 1 : 2;
    if (how == 6) {
      while (length-- > 0) new.data[at++] = plain(8);
      continue;
    }
    if (distance < 1 || p < -old.length || (p < 0 && p + length > 0)) fail("a copy is out of bounds");
    while (length-- > 0) new.data[at++] = source(p++);
    promote(how, distance);
  }
}

// The calls in the gaps

static void undo(int at, Field *f) {
  int w = new32(at);
  store(at, put(f, w, get(f, w) - (origin_of(f, at) >> f->scale)), 4);
}

static void undo_x86(int at, int end) {
  while (at <= end - 6) {
    int two = new32(at++) & 0xc7ff;
    if (two == 0x58d || two == 0x58b || two == 0x5ff) at++;
    else if ((two & 255) != 0xe8) continue;
    int w = new32(at), swapped = (w & 0xff00ff00) | (w & 255) << 16 | ((w >> 16) & 255);
    if (sign_extend(w, 25) == w) store(at, sign_extend(swapped - at, 25), 4);
    at += 4;
  }
}

static void undo_calls(int start, int end) {
  if (!mixed) {
    start = max(start, new_code_start);
    end = min(end, new_code_end);
  }
  if (start >= end) return;
  if (processor == X86 || processor == X86_64) undo_x86(start, end);
  if (processor == ARM64)
    for (int at = (start + 3) & -4; at <= end - 4; at += 4) {
      Field *f = arm64_field(new32(at));
      if (new32(at) < 0 && (f == &ARM64_CALL || f == &ARM64_ADRP)) undo(at, f);
    }
  if (processor == THUMB)
    for (int at = (start + 1) & -2; at <= end - 4; at += 2) {
      if (thumb_field(new32(at)) != &THUMB_CALL) continue;
      undo(at, &THUMB_CALL);
      at += 2;
    }
  if (processor == XTENSA)
    for (int at = start; at <= end - 4; at += new8(at) & 8 ? 2 : 3) {
      Field *f = xtensa_field(new32(at));
      if (f == &XTENSA_CALL || f == &XTENSA_LOAD) undo(at, f);
    }
}

// The whole patch

static void read_body(void) {
  for (int i = 0; i < 4; i++) code = code << 8 | next_byte();
  row_bits = 10 + plain(3);
  read_layout();
  read_regions();
  find_owners();
  read_contents();
  memset(rows, 0, sizeof *rows << row_bits);
  memset(trust, 0, sizeof trust);
  int reach = (1 << plain(4)) >> 1;
  for (int i = 0; i <= region_count; i++) read_gap(i, reach);
  if (cursor != patch.length + 3 || code >= 1 << 24) fail("the body does not end where the patch does");
  for (int i = 0; i <= region_count; i++) undo_calls(gap_start(i), gap_end(i));
}

static u32 rotate(u32 x, int n) { return x << n | x >> (32 - n); }

static u32 xxh32(File file) {
  const u32 p1 = 2654435761, p2 = 2246822519, p3 = 3266489917, p4 = 668265263, p5 = 374761393;
  u32 lanes[4] = {p1 + p2, p2, 0, -p1}, h = p5;
  int at = 0;
  for (; at < (file.length & -16); at += 4)
    lanes[at / 4 % 4] = rotate(lanes[at / 4 % 4] + load(file, at, 4) * p2, 13) * p1;
  if (at) h = rotate(lanes[0], 1) + rotate(lanes[1], 7) + rotate(lanes[2], 12) + rotate(lanes[3], 18);
  h += file.length;
  for (; at + 4 <= file.length; at += 4) h = rotate(h + load(file, at, 4) * p3, 17) * p4;
  for (; at < file.length; at++) h = rotate(h + file.data[at] * p5, 11) * p1;
  h = (h ^ h >> 15) * p2;
  h = (h ^ h >> 13) * p3;
  return h ^ h >> 16;
}

static u32 header_bytes(int count) {
  if (cursor + count > patch.length) fail("the header ends too soon");
  u32 value = 0;
  while (count-- > 0) value = value << 8 | patch.data[cursor++];
  return value;
}

static int64_t read_length_change(void) {
  int64_t value = 0;
  for (int i = 0; i < 5; i++) {
    int64_t b = header_bytes(1);
    value |= (b & 127) << 7 * i;
    if (b < 128) return value & 1 ? ~(value >> 1) : value >> 1;
  }
  fail("the length takes more than five bytes");
}

static void decode(void) {
  enum { STORED = 0x10, CODED, SAME };
  if (header_bytes(2) != 0xec00) fail("not a relink patch");
  int method = header_bytes(1);
  if (method < STORED || method > SAME) fail("unknown version or method");
  u32 old_sum = header_bytes(2), new_sum = header_bytes(4);
  int64_t length = old.length + read_length_change();
  if (old.length > MAX_LENGTH || length < 0 || length > MAX_LENGTH) fail("a length is out of range");
  if ((xxh32(old) & 0xffff) != old_sum) fail("the patch is for another old file");
  if (method == STORED) {
    new = (File){patch.data + cursor, patch.length - cursor};
  } else if (method == SAME) {
    if (cursor != patch.length) fail("there are bytes after the header");
    new = old;
  } else {
    new = (File){zeros(length, 1), length};
    read_body();
  }
  if (new.length != length || xxh32(new) != new_sum) fail("the result has the wrong length or sum");
}

static File read_file(const char *path) {
  FILE *stream = fopen(path, "rb");
  long length = stream && !fseek(stream, 0, SEEK_END) ? ftell(stream) : -1;
  if (length < 0 || length > 1 << 30) fail("cannot read an input file");
  File file = {zeros(length, 1), length};
  rewind(stream);
  if (fread(file.data, 1, length, stream) != (size_t)length) fail("cannot read an input file");
  fclose(stream);
  return file;
}

int main(int argc, char **argv) {
  if (argc != 4) fail("usage: relink-decoder OLD PATCH OUT");
  old = read_file(argv[1]);
  patch = read_file(argv[2]);
  decode();
  FILE *out = fopen(argv[3], "wb");
  if (!out || fwrite(new.data, 1, new.length, out) != (size_t)new.length || fclose(out)) fail("cannot write OUT");
  return 0;
}
