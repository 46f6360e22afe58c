package rankfill.internal.read;

import java.util.Locale;
import rankfill.internal.read.option.ReadOptions;

/**
 * Says that an input must be read once more, because its later rows showed that earlier dates were
 * taken in the wrong order of day and month.
 */
public final class ReadAgain extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  /** The options to read it with. */
  public final ReadOptions options;

  ReadAgain(String path, ReadOptions first, ReadOptions.DateOrder order) {
    super(path + " must be read with --date-order " + order.name().toLowerCase(Locale.ROOT) + ".");
    options = first.withDateOrder(order);
  }
}
