package rankfill.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.lang.reflect.Field;
import java.util.List;
import rankfill.cli.Shell;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.Failures;

/**
 * Internal: the main class of submit/rankfill. The script starts it in a plain JVM, without Spark's
 * jars. A command that needs Spark, or another heap, is run again in a child process, whose main
 * class this is too.
 */
public final class Launcher {
  private Launcher() {}

  public static void main(String[] args) {
    boolean isChild = ChildProcess.endWithLauncher();
    PrintStream out = new PrintStream(new FileOutputStream(FileDescriptor.out), false, UTF_8);
    PrintStream err = new PrintStream(new FileOutputStream(standardError()), true, UTF_8);
    int status;
    try {
      status = Shell.run(args, out, err);
    } catch (Handover handover) {
      status = runAgain(handover, List.of(args), err);
    }
    // Inside YARN's application master, even an exit with 0 counts as a failure.
    if (status != 0 || isChild || Handover.isPlainJvm()) {
      System.exit(status);
    }
  }

  private static int runAgain(Handover handover, List<String> args, PrintStream err) {
    try {
      Relaunch relaunch = new Relaunch(Installation.current(), handover, args);
      return ChildProcess.run(
          handover.need == Handover.Need.HEAP
              ? relaunch.inPlainJvm()
              : relaunch.onSpark(Site.current()),
          err);
    } catch (InvalidInputException e) {
      err.println("rankfill: " + e.getMessage());
      return 2;
    } catch (IOException | InterruptedException e) {
      err.println("rankfill: failed: " + Failures.rootMessage(e));
      return 1;
    }
  }

  /**
   * The script filters descriptor 2, to drop the JVM's notice about the Vector API, and passes the
   * real one under another number. Messages written there keep their order with the results.
   */
  private static FileDescriptor standardError() {
    Integer number = Integer.getInteger(Relaunch.STANDARD_ERROR);
    if (number == null) {
      return FileDescriptor.err;
    }
    try {
      FileDescriptor descriptor = new FileDescriptor();
      Field field = FileDescriptor.class.getDeclaredField("fd");
      field.setAccessible(true);
      field.setInt(descriptor, number);
      return descriptor;
    } catch (ReflectiveOperationException e) {
      return FileDescriptor.err;
    }
  }
}
