package rankfill.cli;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.Failures;
import rankfill.internal.refresh.RefreshRefusedException;
import rankfill.internal.storage.Outages;
import rankfill.internal.storage.WriteLock;

/** Internal: the launcher's main class, which turns failures into one message and an exit code. */
public final class Shell {
  private Shell() {}

  public static void main(String[] args) {
    PrintStream out =
        new PrintStream(new FileOutputStream(FileDescriptor.out), false, StandardCharsets.UTF_8);
    PrintStream err =
        new PrintStream(new FileOutputStream(FileDescriptor.err), true, StandardCharsets.UTF_8);
    int status = run(args, out, err);
    // YARN counts any call of exit as a failure.
    if (status != 0) {
      System.exit(status);
    }
  }

  /** Returns 0 when done, 2 for bad usage or input, and 1 for anything else. */
  public static int run(String[] args, PrintStream out, PrintStream err) {
    try {
      Invocation.run(args, out, err, false);
      return out.checkError() ? 1 : 0;
    } catch (WriteLock.BusyException | RefreshRefusedException e) {
      err.println("rankfill: " + e.getMessage());
      return 1;
    } catch (Exception | OutOfMemoryError e) {
      InvalidInputException refusal = Failures.refusalIn(e);
      if (refusal != null && !Outages.caused(e)) {
        err.println("rankfill: " + refusal.getMessage());
        return 2;
      }
      err.println(
          "rankfill: failed: "
              + (refusal != null ? refusal.getMessage() : Failures.rootMessage(e))
              + (e instanceof OutOfMemoryError ? ". Raise --driver-memory." : ""));
      if (System.getenv("RANKFILL_DEBUG") == null) {
        err.println("Set RANKFILL_DEBUG=1 to see the stack trace, and Spark's log.");
      } else {
        e.printStackTrace(err);
      }
      return 1;
    }
  }
}
