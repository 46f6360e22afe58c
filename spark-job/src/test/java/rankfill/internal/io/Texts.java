package rankfill.internal.io;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.function.Consumer;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorOutputStream;
import rankfill.Fixtures;

/** Writes inputs and reads them back as "user|item|value" entries. */
final class Texts {
  private Texts() {}

  static List<String> read(Object path, Consumer<ReadOptions> flags) {
    ReadOptions options = new ReadOptions();
    flags.accept(options);
    try (Input input = Input.read(Fixtures.spark(), path.toString(), options)) {
      return input
          .frame()
          .javaRDD()
          .map(row -> row.get(0) + "|" + row.get(1) + "|" + row.getDouble(2))
          .collect();
    }
  }

  static List<String> read(Object path) {
    return read(path, options -> {});
  }

  static byte[] pack(String packing, byte[] content) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out =
        switch (packing) {
          case "gzip" -> new GZIPOutputStream(bytes);
          case "bzip2" -> new BZip2CompressorOutputStream(bytes);
          case "zip" -> new ZipOutputStream(bytes);
          default -> bytes;
        }) {
      if (out instanceof ZipOutputStream zip) {
        zip.putNextEntry(new ZipEntry("folder/data.txt"));
      }
      out.write(content);
    }
    return bytes.toByteArray();
  }
}
