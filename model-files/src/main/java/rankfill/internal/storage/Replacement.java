package rankfill.internal.storage;

import static rankfill.core.internal.Checks.require;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.util.List;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.Failures;

/**
 * Replaces a file or folder so that the old or the new one is whole at every moment. The new one is
 * written beside it; then the old one is set aside, the new one renamed, and the old one deleted. A
 * folder that cannot be renamed is replaced through {@link Versions}. Either way, {@link #current}
 * finds the whole one if the process dies.
 *
 * <p>A {@link WriteLock} keeps a second writer out. Failures say what has survived, and where.
 */
public final class Replacement {
  static final String UNCHANGED = "What was there is unchanged.";

  private static final String STAGING = ".rankfill-staging";
  private static final String PREVIOUS = ".rankfill-previous";

  private Replacement() {}

  /** Writes the new content, at a place that does not exist yet or is an empty folder. */
  public interface Content {
    void writeTo(Location staging) throws IOException;
  }

  /** Where the target's whole content is: the target, unless a replacement is or was under way. */
  public static Location current(Location target) throws IOException {
    Location.Status status = target.status();
    try {
      if (status != null) {
        return status.isFolder() ? Versions.current(target) : target;
      }
    } catch (NoSuchFileException | FileNotFoundException e) {
      // A replacement has just set the folder aside.
    }
    Location previous = target.canonical().sibling(PREVIOUS);
    return previous.exists() ? previous : target;
  }

  /** The names in a folder, without what a replacement or a mounted volume keeps there. */
  public static List<String> names(Location folder) throws IOException {
    return folder.names().stream()
        .filter(
            name -> !name.startsWith(Versions.PREFIX) && !name.startsWith("." + Versions.PREFIX))
        .filter(name -> !name.equals("lost+found"))
        .toList();
  }

  /** Whether a folder holds only part of a first write, because its writer was killed. */
  public static boolean isUnfinished(Location folder) throws IOException {
    return folder.isFolder() && folder.child(Versions.UNFINISHED).exists();
  }

  /**
   * Refuses a target that cannot be written, or that another job is writing, before any work is
   * spent on its content. Inside a {@link WriteLock.Scope}, the target stays locked.
   */
  public static void checkWritable(Location target, boolean asFolder) throws IOException {
    require(target.parent() != null, "%s cannot be an output.", target);
    if (isDevice(target)) {
      return;
    }
    try (WriteLock lock = asFolder ? WriteLock.onFolder(target) : WriteLock.onFile(target)) {
      if (!lock.isInside() && target.isFolder()) {
        probe(target.child(Versions.PREFIX + "probe"));
      }
    } catch (WriteLock.BusyException e) {
      throw e;
    } catch (IOException e) {
      throw new InvalidInputException(
          "Cannot write to " + target + ": " + Failures.rootMessage(e), e);
    }
  }

  /** Whether a file can be made in the folder that encloses this path. */
  public static boolean canWriteBeside(Location target) throws IOException {
    try {
      probe(target.sibling(".rankfill-probe"));
      return true;
    } catch (IOException e) {
      if (Outages.caused(e)) {
        throw e;
      }
      return false;
    }
  }

  private static void probe(Location file) throws IOException {
    file.writeText("");
    file.delete();
  }

  public static void publishFile(Location path, Content content) throws IOException {
    if (isDevice(path)) {
      content.writeTo(path);
      return;
    }
    try (WriteLock lock = lock(path, false)) {
      publishBeside(lock, content);
    }
  }

  public static void publishFolder(Location path, Content content) throws IOException {
    try (WriteLock lock = lock(path, true)) {
      if (lock.isInside()) {
        Versions.publish(lock, content);
      } else {
        publishBeside(lock, content);
      }
    }
  }

  private static WriteLock lock(Location path, boolean asFolder) throws IOException {
    try {
      return asFolder ? WriteLock.onFolder(path) : WriteLock.onFile(path);
    } catch (IOException e) {
      throw failure(path, e, UNCHANGED);
    }
  }

  private static void publishBeside(WriteLock lock, Content content) throws IOException {
    Location target = lock.target();
    // Each writer has a place of its own in there, in case one that was taken for dead wakes up.
    Location stagingFolder = target.sibling(STAGING);
    Location staging = stagingFolder.child(lock.id());
    try {
      stage(
          lock,
          staging,
          place -> {
            stagingFolder.delete();
            content.writeTo(place);
          });
      try {
        if (!swap(staging, target)) {
          overwriteMounted(lock, staging);
        }
      } catch (IOException e) {
        throw failure(target, e, "The new one is whole in " + staging + ".");
      }
    } finally {
      tidy(stagingFolder::deleteIfEmpty);
    }
  }

  /** Returns false, with nothing changed, if the target refuses to be set aside. */
  private static boolean swap(Location staging, Location target) throws IOException {
    Location previous = target.sibling(PREVIOUS);
    Location.Status old = target.status();
    // On a local disk a rename replaces a file in one step, so there is never a moment without it.
    boolean oneStep =
        target instanceof LocalLocation && old != null && !old.isFolder() && !staging.isFolder();
    if (old != null) {
      previous.delete();
      try {
        (oneStep ? staging : target).renameTo(oneStep ? target : previous);
      } catch (IOException e) {
        if (Outages.caused(e)) {
          throw e;
        }
        return false;
      }
    }
    try {
      if (!oneStep) {
        staging.renameTo(target);
      }
    } catch (IOException e) {
      if (previous.exists() && !target.exists()) {
        previous.renameTo(target);
      }
      throw e;
    }
    tidy(previous::delete);
    return true;
  }

  /** Replaces a file or folder that is mounted into a container, and did not look so. */
  private static void overwriteMounted(WriteLock lock, Location staging) throws IOException {
    Location target = lock.target();
    if (staging.isFolder()) {
      Versions.publish(lock, version -> FileCopy.copyFolder(staging, version));
    } else {
      Location backup = staging.sibling(".old");
      try {
        target.copyTo(backup);
        try {
          staging.copyTo(target);
          target.force();
        } catch (IOException e) {
          tidy(() -> backup.copyTo(target));
          throw e;
        }
      } finally {
        tidy(backup::delete);
      }
    }
    tidy(staging::delete);
  }

  /** Writes the content and forces it to disk, or leaves none of it. */
  static void stage(WriteLock lock, Location staging, Content content) throws IOException {
    boolean whole = false;
    try {
      content.writeTo(staging);
      staging.force();
      lock.beginPublishing();
      whole = true;
    } catch (IOException e) {
      throw failure(lock.target(), e, UNCHANGED);
    } finally {
      if (!whole) {
        tidy(staging::delete);
      }
    }
  }

  /** The reason is not made the cause, because users are shown only the innermost message. */
  static IOException failure(Location target, IOException reason, String survivor) {
    if (reason instanceof WriteLock.BusyException) {
      return reason;
    }
    String why = Failures.rootMessage(reason).replaceFirst("\\.$", "");
    IOException failure =
        new IOException("Could not write " + target + ": " + why + ". " + survivor);
    failure.addSuppressed(reason);
    return failure;
  }

  /** A change to the storage. */
  public interface StorageChange {
    void run() throws IOException;
  }

  /** Removes what is no longer needed, if it can. The next replacement tries again. */
  static void tidy(StorageChange step) {
    try {
      step.run();
    } catch (IOException e) {
      // The failure that matters, if there is one, is the caller's.
    }
  }

  private static boolean isDevice(Location target) {
    return target instanceof LocalLocation local && local.isDevice();
  }
}
