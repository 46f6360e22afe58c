package rankfill.internal.storage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Two writers on one path. */
class WriteLockTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aSecondWriterIsRefusedAndTheFirstEndsWhole(boolean atomicRenames) throws IOException {
    Location target = place(atomicRenames);
    for (String text : List.of("first", "replacement")) {
      Replacement.publishFolder(
          target,
          staging -> {
            staging.child("a").writeText(text);
            assertThat(elsewhere(() -> Replacement.publishFolder(target, files("second"))))
                .hasMessageContaining("Another job is writing " + target);
            staging.child("b").writeText(text);
          });
      assertHolds(target, text);
    }
  }

  @Test
  void aSecondWriterOfAFileIsRefusedToo() throws IOException {
    Location target = place(true);
    Replacement.publishFile(
        target,
        staging -> {
          staging.writeText("first");
          assertThat(elsewhere(() -> Replacement.publishFile(target, file -> file.writeText(""))))
              .hasMessageContaining("Another job is writing");
        });
    assertThat(target.readText()).isEqualTo("first");
    assertThat(folder.toFile().list()).containsExactly("out");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void ofTwoWritersThatStartTogetherExactlyOneWins(boolean atomicRenames) throws Exception {
    for (int round = 0; round < 8; round++) {
      CyclicBarrier start = new CyclicBarrier(2);
      CountDownLatch refused = new CountDownLatch(1);
      List<FutureTask<Boolean>> writers =
          Stream.of("one", "two")
              .map(name -> new FutureTask<>(() -> race(place(atomicRenames), name, start, refused)))
              .toList();
      writers.forEach(writer -> new Thread(writer).start());
      assertThat(writers.get(0).get()).isNotEqualTo(writers.get(1).get());
      assertHolds(place(atomicRenames), writers.get(0).get() ? "one" : "two");
    }
  }

  /** The winner goes on writing until the other has been refused. */
  private static boolean race(
      Location target, String name, CyclicBarrier start, CountDownLatch refused) throws Exception {
    start.await();
    try {
      Replacement.publishFolder(
          target,
          staging -> {
            files(name).writeTo(staging);
            catchThrowable(() -> refused.await(2, TimeUnit.SECONDS));
          });
      return true;
    } catch (IOException e) {
      refused.countDown();
      assertThat(e).hasMessageContaining("Another job is writing");
      return false;
    }
  }

  /** Begins to replace a folder, says so, and waits to be killed. */
  public static void main(String[] args) throws IOException {
    Replacement.publishFolder(
        Storage.LOCAL.locate(args[0]),
        staging -> {
          staging.child("a").writeText("killed");
          System.out.println("begun");
          System.in.read();
        });
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void anotherProcessHoldsThePathUntilItIsKilled() throws Exception {
    Location target = place(true);
    Replacement.publishFolder(target, files("old"));
    Process writer =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp",
                System.getProperty("java.class.path"),
                WriteLockTest.class.getName(),
                target.toString())
            .start();
    try {
      assertThat(writer.inputReader().readLine()).isEqualTo("begun");
      assertThatThrownBy(() -> Replacement.publishFolder(target, files("second")))
          .hasMessageContaining("process " + writer.pid());
    } finally {
      writer.destroyForcibly().waitFor();
    }
    assertThat(target.child("a").readText()).isEqualTo("old");
    Replacement.publishFolder(target, files("new"));
    assertHolds(target, "new");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aWriterThatFellSilentIsTakenOverAndCannotPublish(boolean atomicRenames) throws IOException {
    Location target = place(atomicRenames);
    Replacement.publishFolder(target, files("old"));
    assertThatThrownBy(
            () ->
                Replacement.publishFolder(
                    target,
                    staging -> {
                      staging.child("a").writeText("frozen");
                      ageAllFiles();
                      assertThat(elsewhere(() -> Replacement.publishFolder(target, files("new"))))
                          .isNull();
                      staging.child("b").writeText("frozen");
                    }))
        .hasMessageContaining("Another job took over");
    assertHolds(target, "new");
  }

  @Test
  void aWriterOnAnotherMachineIsKnownToLiveByItsHeartbeat() throws IOException {
    Path lock = Files.createDirectory(folder.resolve(".out.rankfill-lock"));
    Files.createFile(lock.resolve("elsewhere-7-1-abc"));
    Path heartbeat = Files.createFile(lock.resolve("elsewhere-7-1-abc.heartbeat"));
    FaultyDisk disk = new FaultyDisk();
    long[] now = {System.currentTimeMillis()};
    disk.beforeLook = () -> heartbeat.toFile().setLastModified(++now[0]);
    assertThatThrownBy(() -> Replacement.publishFolder(disk.at(folder.resolve("out")), files("")))
        .hasMessageContaining("Another job is writing");
    assertThat(lock.toFile().list()).hasSize(2);
  }

  private void ageAllFiles() throws IOException {
    try (Stream<Path> all = Files.walk(folder)) {
      for (Path file : all.toList()) {
        Files.setLastModifiedTime(file, FileTime.fromMillis(System.currentTimeMillis() - 60_000));
      }
    }
  }

  private Location place(boolean atomicRenames) {
    FaultyDisk store = new FaultyDisk();
    store.atomicRenames = false;
    Path path = folder.resolve("out");
    return atomicRenames ? new LocalLocation(path) : store.at(path);
  }

  private static Throwable elsewhere(ThrowingCallable work) {
    return CompletableFuture.supplyAsync(() -> catchThrowable(work)).join();
  }

  private static Replacement.Content files(String text) {
    return staging -> {
      staging.child("a").writeText(text);
      staging.child("b").writeText(text);
    };
  }

  private void assertHolds(Location target, String text) throws IOException {
    assertThat(target.names()).containsExactly("a", "b");
    assertThat(target.child("a").readText()).isEqualTo(text);
    assertThat(target.child("b").readText()).isEqualTo(text);
    assertThat(folder.toFile().list()).containsExactly("out");
  }
}
