package rankfill.benchmarks.nightly;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** One rating or event of a log. An event has the value 1. */
record LoggedEvent(String user, String item, double value, long time) {
  /** Reads user,item,rating,time or user,item,time below a header, and sorts by time. */
  static List<LoggedEvent> read(Path file) throws IOException {
    List<LoggedEvent> log = new ArrayList<>();
    List<String> lines = Files.readAllLines(file);
    for (String line : lines.subList(1, lines.size())) {
      String[] cells = line.split(",", -1);
      double value = cells.length > 3 ? Double.parseDouble(cells[2]) : 1;
      log.add(new LoggedEvent(cells[0], cells[1], value, Long.parseLong(cells[cells.length - 1])));
    }
    log.sort(Comparator.comparingLong(LoggedEvent::time));
    return log;
  }

  static Path write(List<LoggedEvent> log, Path file) throws IOException {
    StringBuilder text = new StringBuilder("user,item,rating,time\n");
    for (LoggedEvent line : log) {
      text.append(line.user).append(',').append(line.item).append(',');
      text.append((float) line.value).append(',').append(line.time).append('\n');
    }
    return Files.writeString(file, text);
  }

  LoggedEvent withIds(String otherUser, String otherItem) {
    return new LoggedEvent(otherUser, otherItem, value, time);
  }

  LoggedEvent withValue(double other) {
    return new LoggedEvent(user, item, other, time);
  }
}
