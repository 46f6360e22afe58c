package rankfill.internal.summary;

import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a new model compares with the one that it is to replace, and whether it did.
 *
 * @param published whether the new model was saved
 * @param forced whether it was saved only because of {@code --force}
 * @param checks empty if there was no model to replace
 * @param changes of the entries, the users and the items
 * @param history the models that were published at this path, the oldest first and this one last
 */
public record Refresh(
    boolean published,
    boolean forced,
    List<Check> checks,
    List<CountChange> changes,
    List<Night> history)
    implements Serializable {
  /**
   * One check. It passes if {@code change} is at most {@code limit}.
   *
   * @param before the published model's figure
   * @param now the new model's
   * @param change how far things have moved in the bad direction; null if that was not measurable
   * @param standardError that of the change, if the limit allows for it
   * @param finding the same in words
   */
  public record Check(
      String name,
      boolean passed,
      @Nullable Double before,
      @Nullable Double now,
      @Nullable Double change,
      @Nullable Double limit,
      @Nullable Double standardError,
      String finding)
      implements Serializable {
    /** This check, passed for a reason that its figures do not show. */
    public Check waived(String reason) {
      return new Check(
          name, true, before, now, change, limit, standardError, finding + " " + reason);
    }
  }

  /**
   * How one count has changed. The shares are null if the published model recorded no sample.
   *
   * @param added the share of those that there are now which is new
   * @param lost the share of those that there were before which is gone
   */
  public record CountChange(
      String name, long before, long now, @Nullable Double added, @Nullable Double lost)
      implements Serializable {}

  public List<Check> failed() {
    return checks.stream().filter(check -> !check.passed).toList();
  }
}
