package rankfill;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;

/** A program that has run in a process of its own. */
public record Programs(int status, String out, String err) {
  public static final Path LAUNCHER = Fixtures.PROJECT.resolve("submit/rankfill");

  public static ProcessBuilder builder(Path folder, Object... command) {
    ProcessBuilder builder =
        new ProcessBuilder(Arrays.stream(command).map(String::valueOf).toList())
            .directory(folder.toFile());
    builder.environment().put("RANKFILL_SPARK", "embedded");
    builder.environment().put("SPARK_LOCAL_IP", "127.0.0.1");
    return builder;
  }

  public static Programs run(Path folder, Object... command)
      throws IOException, InterruptedException {
    Path out = Files.createTempFile("rankfill", ".out");
    Path err = Files.createTempFile("rankfill", ".err");
    Process process =
        builder(folder, command).redirectOutput(out.toFile()).redirectError(err.toFile()).start();
    try {
      assertThat(process.waitFor(8, TimeUnit.MINUTES)).as("%s ends", command[0]).isTrue();
      return new Programs(process.exitValue(), Files.readString(out), Files.readString(err));
    } finally {
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly();
      Files.delete(out);
      Files.delete(err);
    }
  }

  public static Programs succeed(Path folder, Object... command)
      throws IOException, InterruptedException {
    Programs result = run(folder, command);
    assertThat(result.status).as(result.err).isZero();
    return result;
  }
}
