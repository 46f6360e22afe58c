package rankfill.internal.io;

import org.jspecify.annotations.Nullable;

/** A row that cannot be read. The reader adds its file, line and text. */
final class BadRow extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** Whether the rows after it can be trusted, so that skipping it is safe. */
  final boolean skippable;

  BadRow(String reason) {
    this(reason, true);
  }

  BadRow(String reason, boolean skippable) {
    super(reason, null, false, false);
    this.skippable = skippable;
  }

  /** The sentence for the user. */
  static String describe(Object source, long line, @Nullable String reason, String text) {
    return source + ", line " + line + ": " + reason + ": " + excerpt(text);
  }

  /** Users' text, shortened and without control characters, to stand in a message. */
  static String excerpt(String text) {
    String shown = text.length() > 120 ? text.substring(0, 120) + "…" : text;
    return "\"" + shown.replace("\t", "\\t").replaceAll("\\p{Cc}", "?") + "\"";
  }
}
