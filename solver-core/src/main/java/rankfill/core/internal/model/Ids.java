package rankfill.core.internal.model;

import java.io.Serializable;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.Hashing;

/**
 * A table that gives each distinct id an index, from 0 in the order of arrival. Ids are held as
 * numbers until the first text arrives. A number and its usual spelling are the same id, so 7 is
 * "7" but not "007".
 *
 * <p>Only one thread may add ids. A finished table may be read by many.
 */
public final class Ids implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Sorts whole numbers written as text as their values sort, so an id's type changes no fit. */
  public static final Comparator<String> TEXT_ORDER =
      Comparator.comparingInt(String::length).thenComparing(Comparator.naturalOrder());

  private int size;
  private long[] numbers = new long[8];
  private String @Nullable [] texts;

  /**
   * A hash table with open addressing. A slot holds an index plus one, so that 0 is an empty slot.
   */
  private transient volatile int @Nullable [] slots;

  /** The numbers from {@code from} up to {@code to}. */
  public static Ids range(int from, int to) {
    Ids ids = new Ids();
    ids.size = to - from;
    ids.numbers = LongStream.range(from, from + Math.max(8L, ids.size)).toArray();
    return ids;
  }

  /** The ids at some indices, in that order. */
  public Ids select(IntStream indices) {
    Ids chosen = new Ids();
    indices.forEach(index -> chosen.addAny(get(index)));
    return chosen;
  }

  public int size() {
    return size;
  }

  /** The id at an index, as a Long or a String. */
  public Object get(int index) {
    return texts == null ? Long.valueOf(numbers[index]) : texts[index];
  }

  /** The narrowest type that holds every id. */
  public IdType narrowestType() {
    if (texts != null) {
      return IdType.STRING;
    }
    for (int i = 0; i < size; i++) {
      if (numbers[i] != (int) numbers[i]) {
        return IdType.LONG;
      }
    }
    return IdType.INT;
  }

  /** The index of an id, which is added if it is new. */
  public int add(long id) {
    if (texts != null) {
      return add(Long.toString(id));
    }
    int[] table = table();
    int slot = find(table, id);
    if (table[slot] > 0) {
      return table[slot] - 1;
    }
    if (size == numbers.length) {
      numbers = Arrays.copyOf(numbers, 2 * size);
    }
    numbers[size] = id;
    return claim(table, slot);
  }

  public int add(String id) {
    if (texts == null) {
      texts = new String[numbers.length];
      for (int i = 0; i < size; i++) {
        texts[i] = Long.toString(numbers[i]);
      }
      numbers = new long[0];
      slots = null;
    }
    int[] table = table();
    int slot = find(table, texts, id);
    if (table[slot] > 0) {
      return table[slot] - 1;
    }
    if (size == texts.length) {
      texts = Arrays.copyOf(texts, 2 * size);
    }
    texts[size] = id;
    return claim(table, slot);
  }

  /** Adds an Integer, a Long or a String. */
  public int addAny(Object id) {
    return id instanceof String text ? add(text) : add(((Number) id).longValue());
  }

  /** Returns what a caller gave as an id, or refuses it if it cannot be one. */
  public static Object checked(@Nullable Object id) {
    if (id instanceof String || id instanceof Number) {
      return id;
    }
    throw new InvalidInputException("An id is a whole number or a string, not " + id + ".");
  }

  /** The index of a number or string, or {@link Factors#UNKNOWN}. */
  public int indexOf(@Nullable Object id) {
    Long number =
        id instanceof String text ? parse(text) : id instanceof Number given ? whole(given) : null;
    int[] table = table();
    if (texts == null) {
      return number == null ? Factors.UNKNOWN : table[find(table, number)] - 1;
    }
    Object text = id instanceof String ? id : number;
    int index = text == null ? Factors.UNKNOWN : table[find(table, texts, text.toString())] - 1;
    // The readers take 17850.0 for a whole number, but a model of format 1 holds it as text.
    return index == Factors.UNKNOWN && number != null
        ? table[find(table, texts, number + ".0")] - 1
        : index;
  }

  /** Adds all of the others that are new. */
  public void addAll(Ids others) {
    for (int i = 0; i < others.size; i++) {
      if (others.texts == null) {
        add(others.numbers[i]);
      } else {
        add(others.texts[i]);
      }
    }
  }

  /** The index here of each of the others, or {@link Factors#UNKNOWN}. */
  public int[] locate(Ids others) {
    int[] table = table();
    int[] found = new int[others.size];
    boolean numeric = texts == null && others.texts == null;
    for (int i = 0; i < found.length; i++) {
      found[i] = numeric ? table[find(table, others.numbers[i])] - 1 : indexOf(others.get(i));
    }
    return found;
  }

  /** How many of the others are here. */
  public int countKnown(Ids others) {
    int known = 0;
    for (int index : locate(others)) {
      known += index == Factors.UNKNOWN ? 0 : 1;
    }
    return known;
  }

  /** The same ids in rising order, which depends on nothing but the ids. */
  public Ids sorted() {
    Ids sorted = new Ids();
    if (texts == null) {
      sorted.numbers = Arrays.copyOf(numbers, Math.max(8, size));
      Arrays.sort(sorted.numbers, 0, size);
    } else {
      sorted.texts = Arrays.copyOf(texts, Math.max(8, size));
      Arrays.sort(sorted.texts, 0, size, TEXT_ORDER);
    }
    sorted.size = size;
    return sorted;
  }

  public long fingerprint() {
    long hash = 0;
    for (int i = 0; i < size; i++) {
      hash = Hashing.mix(hash, get(i).toString());
    }
    return hash;
  }

  /** The long that is spelled exactly so, or null. */
  public static @Nullable Long parse(String text) {
    if (text.isEmpty()
        || text.length() > 20
        || !text.chars().allMatch(c -> c == '-' || (c >= '0' && c <= '9'))) {
      return null;
    }
    try {
      long number = Long.parseLong(text);
      return Long.toString(number).equals(text) ? number : null;
    } catch (NumberFormatException e) {
      return null;
    }
  }

  /** The long of this value, or null if it has a fraction or is out of range. */
  public static @Nullable Long whole(Number number) {
    if (number instanceof Long || number instanceof Integer) {
      return number.longValue();
    }
    try {
      return new BigDecimal(number.toString()).longValueExact();
    } catch (ArithmeticException | NumberFormatException e) {
      return null;
    }
  }

  private int claim(int[] table, int slot) {
    table[slot] = ++size;
    if (2L * size > table.length) {
      slots = null;
    }
    return size - 1;
  }

  private int[] table() {
    int[] table = slots;
    if (table == null) {
      table = new int[Math.max(16, Integer.highestOneBit(size) * 4)];
      for (int i = 0; i < size; i++) {
        table[texts == null ? find(table, numbers[i]) : find(table, texts, texts[i])] = i + 1;
      }
      slots = table;
    }
    return table;
  }

  private int find(int[] table, long id) {
    int slot = home(table, id);
    while (table[slot] > 0 && numbers[table[slot] - 1] != id) {
      slot = (slot + 1) & (table.length - 1);
    }
    return slot;
  }

  private static int find(int[] table, String[] known, String id) {
    int slot = home(table, id.hashCode());
    while (table[slot] > 0 && !known[table[slot] - 1].equals(id)) {
      slot = (slot + 1) & (table.length - 1);
    }
    return slot;
  }

  private static int home(int[] table, long key) {
    return (int)
        ((key * 0x9E3779B97F4A7C15L) >>> (Integer.numberOfLeadingZeros(table.length) + 33));
  }
}
