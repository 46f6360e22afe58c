package rankfill.internal.read;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.net.URLDecoder;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.text.FieldProfile;
import rankfill.internal.read.text.IdSpelling;
import rankfill.internal.storage.Location;

/**
 * The fields that a partitioned table keeps in the names of its folders, as in {@code
 * sales/year=2024/item=caf%C3%A9/part-0.parquet}. Values are kept as written, like those of text.
 *
 * @param base the folder above the partitions, or null if the files do not all lie alike
 * @param written for each file, the value of each key as its folder's name has it
 */
public record PartitionFields(
    @Nullable Location base, List<String> keys, List<List<String>> written) {
  private static final String NO_VALUE = "__HIVE_DEFAULT_PARTITION__";

  public static PartitionFields of(List<Location.Status> files) {
    Location base = null;
    List<String> keys = List.of();
    List<List<String>> written = new ArrayList<>();
    for (Location.Status file : files) {
      List<String> ownKeys = new ArrayList<>();
      List<String> values = new ArrayList<>();
      Location folder = requireNonNull(file.location().parent());
      for (int sign;
          (sign = folder.name().indexOf('=')) > 0;
          folder = requireNonNull(folder.parent())) {
        ownKeys.add(0, unescaped(folder.name().substring(0, sign), UTF_8));
        values.add(0, folder.name().substring(sign + 1));
      }
      if (base != null && !(base.equals(folder) && keys.equals(ownKeys))) {
        return new PartitionFields(null, List.of(), List.of());
      }
      base = folder;
      keys = ownKeys;
      written.add(values);
    }
    return new PartitionFields(base, keys, written);
  }

  /** Undoes escapes such as %C3%A9, which stand for bytes. A plus stays a plus. */
  public static String unescaped(String name, Charset charset) {
    return URLDecoder.decode(
        name.replaceAll("%(?!\\p{XDigit}{2})", "%25").replace("+", "%2B"), charset);
  }

  private List<String> texts(int key) {
    return written.stream()
        .map(values -> values.get(key).equals(NO_VALUE) ? "" : unescaped(values.get(key), UTF_8))
        .toList();
  }

  /** Whether a key's values are anything but plainly spelled whole numbers, as 007 is. */
  public boolean isText(int key) {
    return values(key).stream().filter(Objects::nonNull).anyMatch(String.class::isInstance);
  }

  /** A key's value for each file: a Long, a String, or null. */
  List<@Nullable Object> values(int key) {
    List<String> texts = texts(key);
    IdSpelling spelling = new FieldProfile(texts, new ReadOptions()).spelling();
    return texts.stream().<@Nullable Object>map(spelling::id).toList();
  }
}
