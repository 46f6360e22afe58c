package rankfill.internal.refresh;

import java.util.List;
import java.util.StringJoiner;
import rankfill.internal.summary.Refresh.Check;

/** Says that a new model failed its checks. This is a decision, and no fault to be traced. */
public final class RefreshRefusedException extends IllegalStateException {
  private static final long serialVersionUID = 1L;

  public RefreshRefusedException(List<Check> failed) {
    super(message(failed));
    setStackTrace(new StackTraceElement[0]);
  }

  private static String message(List<Check> failed) {
    StringJoiner message = new StringJoiner(" ", "The new model was not saved: ", "");
    for (Check check : failed) {
      String finding = check.finding();
      message.add(
          (check.equals(failed.get(0))
                  ? Character.toLowerCase(finding.charAt(0))
                  : finding.charAt(0))
              + finding.substring(1, finding.length() - 1)
              + " (check '"
              + check.name()
              + "').");
    }
    return message
        .add("Nothing was replaced. If the change is intended, run again with --force.")
        .toString();
  }
}
