package rankfill.internal.read.layout;

import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import rankfill.internal.read.source.Excerpt;
import rankfill.internal.read.text.FieldNames;
import rankfill.internal.read.text.FieldProfile;

/**
 * The evidence from which fields get their roles: their names, and what their first rows hold.
 *
 * @param header the fields' names, or null if they have none
 * @param profiles asked only about fields that options and names leave open
 */
public record SampledFields(
    Object source, @Nullable List<String> header, int width, IntFunction<FieldProfile> profiles) {
  /** Whether there is a header that does more than number the fields. */
  boolean named() {
    return header != null && !FieldNames.onlyNumbers(header);
  }

  String name(int field) {
    return header == null ? "" : header.get(field);
  }

  FieldProfile get(int field) {
    return profiles.apply(field);
  }

  /** The fields, as a message lists them. */
  String listing() {
    return header == null ? "numbered 1 to " + width : Excerpt.list(header);
  }
}
