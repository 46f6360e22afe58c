package rankfill.internal.storage;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.NoSuchFileException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Lets one writer at a time change a path. It asks of the storage only that a listing shows every
 * file that was created before it, so it works alike on disks, HDFS and object stores.
 *
 * <p>A writer puts an empty file with its {@link WriterId} into the path's lock folder, and then
 * lists that folder. If no other writer is listed, it holds the lock: any later one will see its
 * file. Otherwise it withdraws the file, and tries again after a random pause. The holder keeps
 * rewriting a second file, its heartbeat. A holder that lives makes the newcomer give up; the files
 * of one that has died, or has been silent for {@link #EXPIRY_SECONDS}, are deleted. In case that
 * one was only frozen, every holder {@linkplain #beginPublishing looks for its own file} before it
 * publishes.
 *
 * <p>A thread may take a lock again that it holds already.
 */
public final class WriteLock implements AutoCloseable {
  private static final int HEARTBEAT_SECONDS = 4;
  private static final int EXPIRY_SECONDS = 30;
  private static final String HEARTBEAT = ".heartbeat";

  /** The lock folder's name inside a folder that cannot be renamed. */
  static final String INSIDE = Versions.PREFIX + "lock";

  private static final Set<WriteLock> HELD = ConcurrentHashMap.newKeySet();
  private static final ThreadLocal<@Nullable Scope> SCOPE = new ThreadLocal<>();

  static {
    try {
      Runtime.getRuntime().addShutdownHook(new Thread(WriteLock::releaseIdleLocks));
    } catch (IllegalStateException e) {
      // The JVM is ending already. The next writer will find that this one has died.
    }
  }

  private final Location target;
  private final Location folder;
  private final boolean targetExisted;
  private final String id = WriterId.begin();
  private final Thread owner = Thread.currentThread();
  private final CountDownLatch released = new CountDownLatch(1);
  private int uses = 1;
  private volatile boolean publishing;

  /** Says that another writer has the path. Unlike bad input, that passes by itself. */
  public static final class BusyException extends IOException {
    private static final long serialVersionUID = 1;

    private BusyException(String message) {
      super(message);
    }
  }

  /**
   * While a scope is open, its thread keeps every lock that it takes. A command so holds its
   * outputs from the first check to the end, and a second command is refused before it does work.
   */
  public static final class Scope implements AutoCloseable {
    private final List<WriteLock> kept = new ArrayList<>();
    private final @Nullable Scope outer = SCOPE.get();
    private final Consumer<String> notes;

    /** The notes tell of a wait for another writer. */
    public Scope(Consumer<String> notes) {
      this.notes = notes;
      SCOPE.set(this);
    }

    /** A scope for one check and the write that follows it. */
    public Scope() {
      this(note -> {});
    }

    @Override
    public void close() {
      SCOPE.set(outer);
      kept.forEach(WriteLock::close);
    }
  }

  /** Another writer's files. The times are the storage's, so no two machines' clocks must agree. */
  private record Rival(Location file, boolean holds, long lastSign) {}

  private WriteLock(Location target, Location folder, boolean targetExisted) {
    this.target = target;
    this.folder = folder;
    this.targetExisted = targetExisted;
  }

  /** Locks a path that is to be a file. */
  static WriteLock onFile(Location path) throws IOException {
    return acquire(path.canonical(), false);
  }

  /** Locks a path that is to be a folder. */
  static WriteLock onFolder(Location path) throws IOException {
    return acquire(path.canonical(), true);
  }

  private static WriteLock acquire(Location target, boolean forFolder) throws IOException {
    for (WriteLock lock : HELD) {
      if (lock.owner == Thread.currentThread()
          && lock.target.qualified().equals(target.qualified())) {
        lock.uses++;
        return lock;
      }
    }
    Location.Status found = target.status();
    boolean mayGoInside = forFolder && (found == null || found.isFolder());
    if (!mayGoInside || target.renamesAtomically()) {
      try {
        return new WriteLock(target, beside(target), found != null).take();
      } catch (IOException e) {
        if (e instanceof BusyException || Outages.caused(e) || !mayGoInside || found == null) {
          throw e;
        }
        // The enclosing folder is read-only.
      }
    }
    return new WriteLock(target, target.child(INSIDE), found != null).take();
  }

  /** The name starts with a dot, so that readers of the enclosing folder pass over it. */
  private static Location beside(Location target) {
    Location parent = target.parent();
    return (parent == null ? target : parent).child("." + target.name() + ".rankfill-lock");
  }

  private WriteLock take() throws IOException {
    boolean taken = false;
    try {
      awaitTurn();
      folder.child(id + HEARTBEAT).writeText("");
      taken = true;
    } finally {
      if (!taken) {
        release();
      }
    }
    HELD.add(this);
    Scope scope = SCOPE.get();
    if (scope != null) {
      uses++;
      scope.kept.add(this);
    }
    Thread heart = new Thread(this::beat, "rankfill-heartbeat");
    heart.setDaemon(true);
    heart.start();
    return this;
  }

  private void awaitTurn() throws IOException {
    Map<String, Long> firstSigns = new HashMap<>();
    Scope toTell = SCOPE.get();
    for (int round = 1; ; round++) {
      List<Rival> rivals = rivals(announce());
      if (rivals.isEmpty()) {
        return;
      }
      folder.child(id).delete();
      for (Rival rival : rivals) {
        String name = rival.file.name();
        if (!rival.holds) {
          continue;
        }
        Long firstSign = firstSigns.putIfAbsent(name, rival.lastSign);
        if (WriterId.state(name) == WriterId.State.RUNNING
            || (firstSign != null && firstSign != rival.lastSign)) {
          throw new BusyException(
              "Another job is writing "
                  + target
                  + ": "
                  + WriterId.describe(name)
                  + ". Try again when it has ended.");
        }
        if (toTell != null) {
          toTell.notes.accept(
              "Another job has locked "
                  + target
                  + ". Waiting up to "
                  + EXPIRY_SECONDS
                  + " seconds to see whether it still runs.");
          toTell = null;
        }
      }
      pause(Math.min(2000, 40 * round));
    }
  }

  /** Creates this writer's file, and returns the storage's time. */
  private long announce() throws IOException {
    for (int attempt = 1; ; attempt++) {
      try {
        folder.child(id).writeText("");
        Location.Status own = folder.child(id).status();
        if (own == null) {
          throw new FileNotFoundException("a new file in " + folder + " has vanished");
        }
        return own.modified();
      } catch (FileNotFoundException | NoSuchFileException e) {
        // A writer that ends removes the empty lock folder, and one that publishes moves a folder.
        if (attempt == 3) {
          throw e;
        }
      }
    }
  }

  /** The other writers that may still run. The files of the rest are deleted. */
  private List<Rival> rivals(long now) throws IOException {
    List<Location.Status> files = new ArrayList<>(folder.list());
    // Writers with other rights, or in another working directory, may use the other lock folder.
    Location other = isInside() ? beside(target) : target.child(INSIDE);
    try {
      files.addAll(other.isFolder() ? other.list() : List.of());
    } catch (IOException e) {
      if (Outages.caused(e)) {
        throw e;
      }
    }
    Map<String, Long> times = new HashMap<>();
    files.forEach(file -> times.put(file.name(), file.modified()));
    List<Rival> rivals = new ArrayList<>();
    for (Location.Status file : files) {
      String writer = file.name().replace(HEARTBEAT, "");
      long lastSign = times.getOrDefault(writer + HEARTBEAT, file.modified());
      if (writer.equals(id)) {
        continue;
      }
      if (WriterId.state(writer) == WriterId.State.ENDED
          || now - lastSign > EXPIRY_SECONDS * 1000L) {
        file.location().delete();
      } else if (file.name().equals(writer)) {
        rivals.add(new Rival(file.location(), times.containsKey(writer + HEARTBEAT), lastSign));
      }
    }
    return rivals;
  }

  private static void pause(int mostMillis) throws InterruptedIOException {
    try {
      Thread.sleep(ThreadLocalRandom.current().nextInt(mostMillis));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("The wait for another writer was interrupted");
    }
  }

  private void beat() {
    try {
      while (!released.await(HEARTBEAT_SECONDS, TimeUnit.SECONDS)) {
        renew();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private synchronized void renew() {
    try {
      if (released.getCount() > 0) {
        folder.child(id + HEARTBEAT).writeText("");
      }
    } catch (IOException | RuntimeException e) {
      // The next beat tries again. A lock that is lost meanwhile is noticed before publishing.
    }
  }

  /** The path, with its links resolved. */
  Location target() {
    return target;
  }

  /** A name that no other writer uses. */
  String id() {
    return id;
  }

  /** Whether the lock lies inside the target, which therefore must not be renamed. */
  boolean isInside() {
    return folder.name().equals(INSIDE);
  }

  /** Whether no other writer has taken this one for dead. */
  boolean isHeld() throws IOException {
    return folder.child(id).exists();
  }

  /** Fails if the lock was lost. From here on, not even Ctrl-C gives it up before it is closed. */
  void beginPublishing() throws IOException {
    publishing = true;
    if (!isHeld()) {
      throw new BusyException(
          "Another job took over "
              + target
              + " while this one gave no sign of life, so this one's result was dropped.");
    }
  }

  @Override
  public void close() {
    publishing = false;
    if (--uses == 0) {
      release();
    }
  }

  private static void releaseIdleLocks() {
    for (WriteLock lock : HELD) {
      if (!lock.publishing) {
        lock.release();
      }
    }
  }

  private synchronized void release() {
    released.countDown();
    HELD.remove(this);
    try {
      folder.child(id).delete();
      folder.child(id + HEARTBEAT).delete();
      folder.deleteIfEmpty();
      if (isInside() && !targetExisted) {
        target.deleteIfEmpty();
      }
    } catch (IOException | RuntimeException e) {
      // The next writer will find that this one has ended.
    }
    WriterId.end(id);
  }
}
