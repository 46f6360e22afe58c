package rankfill.internal.storage;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Names a writer as MACHINE-PROCESS-START-RANDOM, so that another writer on the same machine can
 * tell at once whether it still runs. Containers count as machines of their own. Only Linux gives
 * these facts; elsewhere, nothing is known of other processes.
 */
final class WriterId {
  /** What this process knows of a writer. */
  enum State {
    RUNNING,
    ENDED,
    UNKNOWN
  }

  private static final String NO_MACHINE = "unknown";
  private static final String THIS_PROCESS = describeThisProcess();

  /** This process's writers that have not ended. */
  private static final Set<String> RUNNING = ConcurrentHashMap.newKeySet();

  private WriterId() {}

  /** A new writer of this process, which counts as running until {@link #end}. */
  static String begin() {
    String id = THIS_PROCESS + "-" + random();
    RUNNING.add(id);
    return id;
  }

  static void end(String id) {
    RUNNING.remove(id);
  }

  static State state(String id) {
    if (id.startsWith(THIS_PROCESS + "-")) {
      return RUNNING.contains(id) ? State.RUNNING : State.ENDED;
    }
    String[] parts = id.split("-", -1);
    if (parts.length != 4
        || parts[0].equals(NO_MACHINE)
        || !THIS_PROCESS.startsWith(parts[0] + "-")) {
      return State.UNKNOWN;
    }
    try {
      String[] status = status(parts[1]);
      // A zombie has ended, and a process that began at another time only has the same number.
      return status[0].equals("Z") || !start(status).equals(parts[2]) ? State.ENDED : State.RUNNING;
    } catch (NoSuchFileException e) {
      return State.ENDED;
    } catch (IOException e) {
      return State.UNKNOWN;
    }
  }

  /** Says where a writer runs, for messages. */
  static String describe(String id) {
    return state(id) == State.RUNNING
        ? "process " + id.split("-", -1)[1] + " of this machine"
        : "a process on another machine or in another container";
  }

  private static String describeThisProcess() {
    try {
      String machine =
          read("/proc/sys/kernel/random/boot_id")
              + Files.readSymbolicLink(Path.of("/proc/self/ns/pid"));
      String number = Files.readSymbolicLink(Path.of("/proc/self")).toString();
      return String.join("-", Checksums.of(machine), number, start(status(number)));
    } catch (IOException | UnsupportedOperationException e) {
      return String.join("-", NO_MACHINE, Long.toString(ProcessHandle.current().pid()), random());
    }
  }

  /** The fields of /proc/NUMBER/stat after the program's name. The first is the state. */
  private static String[] status(String number) throws IOException {
    String line = read("/proc/" + number + "/stat");
    return line.substring(line.lastIndexOf(')') + 2).split(" ", -1);
  }

  private static String start(String[] status) {
    return status[19];
  }

  private static String read(String path) throws IOException {
    return Files.readString(Path.of(path), StandardCharsets.ISO_8859_1);
  }

  private static String random() {
    return Long.toHexString(ThreadLocalRandom.current().nextLong(1L << 44, 1L << 48));
  }
}
