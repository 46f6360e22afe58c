package rankfill.launcher;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Runs a process in the launcher's place: with its streams, its exit code and its lifetime. */
final class ChildProcess {
  private static final String LAUNCHER_PID = "RANKFILL_LAUNCHER_PID";
  private static final long WATCH_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

  /** The status that a shell gives a killed process. */
  private static final int KILLED = 137;

  /** How the lines start that a JVM prints about its modules before any program runs. */
  private static final List<String> NOTICES =
      List.of("WARNING: Using incubator modules", "WARNING: package sun.security.action");

  private ChildProcess() {}

  static int run(ProcessBuilder builder, OutputStream err)
      throws IOException, InterruptedException {
    builder.environment().put(LAUNCHER_PID, Long.toString(ProcessHandle.current().pid()));
    Process child = builder.inheritIO().redirectError(ProcessBuilder.Redirect.PIPE).start();
    Runtime.getRuntime().addShutdownHook(new Thread(() -> stop(child.toHandle())));
    releaseHeap();
    copyWithoutNotices(child.getErrorStream(), err);
    return child.waitFor();
  }

  /**
   * Gives back the memory of a first attempt that proved too large. The serial collector shrinks
   * its heap in steps, by 0, 10, 40 and then 100 percent of what is spare. The young generation
   * follows the old one.
   */
  private static void releaseHeap() {
    for (int step = 0; step < 5; step++) {
      System.gc();
    }
  }

  /** Passes a signal on, and leaves Spark time to stop its executors. */
  private static void stop(ProcessHandle child) {
    if (child.destroy()) {
      child.onExit().completeOnTimeout(child, 30, TimeUnit.SECONDS).join();
    }
  }

  /** Holds bytes back only while they could be a notice, so that progress bars get through. */
  static void copyWithoutNotices(InputStream from, OutputStream to) throws IOException {
    InputStream in = new BufferedInputStream(from);
    ByteArrayOutputStream pending = new ByteArrayOutputStream();
    boolean suspect = true;
    for (int next = in.read(); next >= 0; next = in.read()) {
      pending.write(next);
      if (suspect) {
        String line = pending.toString(StandardCharsets.ISO_8859_1);
        suspect = NOTICES.stream().anyMatch(n -> n.startsWith(line) || line.startsWith(n));
      }
      if (next == '\n' || (!suspect && in.available() == 0)) {
        if (!suspect) {
          pending.writeTo(to);
          to.flush();
        }
        pending.reset();
        suspect = next == '\n';
      }
    }
    pending.writeTo(to);
  }

  /**
   * In a child, arranges to die if the launcher is killed outright, which no hook there can see.
   *
   * @return whether this is a child
   */
  static boolean endWithLauncher() {
    String pid = System.getenv(LAUNCHER_PID);
    if (pid == null) {
      return false;
    }
    long launcher = Long.parseLong(pid);
    Thread watch =
        new Thread(
            () -> {
              while (isAncestor(launcher)) {
                LockSupport.parkNanos(WATCH_NANOS);
              }
              Runtime.getRuntime().halt(KILLED);
            },
            "rankfill-launcher-watch");
    watch.setDaemon(true);
    watch.start();
    return true;
  }

  /** Unlike being alive, this stops being true before anyone has collected the exit code. */
  private static boolean isAncestor(long pid) {
    Optional<ProcessHandle> parent = ProcessHandle.current().parent();
    while (parent.isPresent() && parent.get().pid() != pid) {
      parent = parent.get().parent();
    }
    return parent.isPresent();
  }
}
