package rankfill.core.internal;

/** Counts in messages. */
public final class Words {
  private Words() {}

  /** Such as "1 row", "1,200 rows" or "2 entries". */
  public static String count(long count, String noun) {
    String plural = noun.endsWith("ry") ? noun.substring(0, noun.length() - 1) + "ies" : noun + "s";
    // Loading the JDK's formatter would add a twentieth to the time of a short command.
    StringBuilder text = new StringBuilder().append(count);
    for (int at = text.length() - 3; at > (count < 0 ? 1 : 0); at -= 3) {
      text.insert(at, ',');
    }
    return text.append(' ').append(count == 1 ? noun : plural).toString();
  }
}
