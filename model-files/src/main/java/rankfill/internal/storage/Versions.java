package rankfill.internal.storage;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Writes a folder that cannot be renamed, on an object store or a mount point.
 *
 * <p>A first write goes straight into the folder, which is marked as unfinished meanwhile. A
 * replacement is written to a numbered version inside the folder, and then an empty pointer file
 * says that it is whole. Readers follow the highest pointer while the version is copied over the
 * folder's own files. Then the pointer and the version go, which leaves an ordinary folder.
 */
final class Versions {
  /** Spark's readers pass over names that start with an underscore. */
  static final String PREFIX = "_rankfill-";

  static final String UNFINISHED = PREFIX + "unfinished";

  private static final String VERSION = PREFIX + "version-";
  private static final String POINTER = PREFIX + "current-";
  private static final int DIGITS = 6;

  private Versions() {}

  static Location current(Location folder) throws IOException {
    String label = newestLabel(folder);
    return label == null ? folder : folder.child(VERSION + label);
  }

  static void publish(WriteLock lock, Replacement.Content content) throws IOException {
    Location folder = lock.target();
    String old;
    boolean first;
    try {
      old = newestLabel(folder);
      deleteVersionsBut(folder, old);
      // What a killed or failed writer left goes first, so that the new content has its room.
      boolean unfinished =
          folder.child(UNFINISHED).exists()
              && folder.names().stream().noneMatch(FileCopy.SIGNS::contains);
      if (old != null || unfinished) {
        clear(folder);
      }
      first = old == null && Replacement.names(folder).isEmpty();
    } catch (IOException e) {
      throw Replacement.failure(folder, e, Replacement.UNCHANGED);
    }
    if (first) {
      writeFirst(lock, content);
    } else {
      int number = old == null ? 1 : Integer.parseInt(old.substring(0, DIGITS)) + 1;
      replace(lock, String.format(Locale.ROOT, "%06d-%s", number, lock.id()), content);
    }
  }

  private static void writeFirst(WriteLock lock, Replacement.Content content) throws IOException {
    Location folder = lock.target();
    Location mark = folder.child(UNFINISHED);
    boolean whole = false;
    try {
      mark.writeText("");
      mark.force();
      content.writeTo(folder);
      folder.force();
      lock.beginPublishing();
      mark.delete();
      whole = true;
    } catch (IOException e) {
      throw Replacement.failure(folder, e, "Nothing was there before.");
    } finally {
      if (!whole) {
        Replacement.tidy(
            () -> {
              if (lock.isHeld()) {
                clear(folder);
                mark.delete();
              }
            });
      }
    }
  }

  private static void replace(WriteLock lock, String label, Replacement.Content content)
      throws IOException {
    Location folder = lock.target();
    Location version = folder.child(VERSION + label);
    Location pointer = folder.child(POINTER + label);
    String survivor = "The new one is whole in " + version + ".";
    Replacement.stage(lock, version, content);
    try {
      pointer.writeText("");
      pointer.force();
    } catch (IOException e) {
      throw Replacement.failure(folder, e, survivor);
    }
    try {
      deleteVersionsBut(folder, label);
      clear(folder);
      FileCopy.copyFolder(version, folder, true);
      folder.force();
    } catch (IOException e) {
      Replacement.tidy(() -> clear(folder));
      throw Replacement.failure(folder, e, survivor + " Rankfill reads it from there.");
    }
    Replacement.tidy(folder.child(UNFINISHED)::delete);
    Replacement.tidy(() -> deleteVersionsBut(folder, null));
  }

  /** Deletes the folder's own files, beginning with those that say that it is whole. */
  private static void clear(Location folder) throws IOException {
    List<String> names = new ArrayList<>(Replacement.names(folder));
    names.sort(Comparator.comparing(name -> !FileCopy.SIGNS.contains(name)));
    for (String name : names) {
      folder.child(name).delete();
    }
  }

  /** Names sort so that old pointers go before newer ones, and all of them before any version. */
  private static void deleteVersionsBut(Location folder, @Nullable String kept) throws IOException {
    for (String name : folder.names()) {
      if ((name.startsWith(POINTER) || name.startsWith(VERSION))
          && (kept == null || !name.endsWith(kept))) {
        folder.child(name).delete();
      }
    }
  }

  /** The number and writer that end the highest pointer's name, or null without a pointer. */
  private static @Nullable String newestLabel(Location folder) throws IOException {
    String label = null;
    for (String name : folder.names()) {
      if (name.startsWith(POINTER) && name.matches(POINTER + "\\d{6}(-[\\w-]+)?")) {
        label = name.substring(POINTER.length());
      }
    }
    return label;
  }
}
