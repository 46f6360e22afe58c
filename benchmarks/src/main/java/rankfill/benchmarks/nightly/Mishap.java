package rankfill.benchmarks.nightly;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.IntStream;

/** The ways in which an export breaks. */
enum Mishap {
  VALUES_SHUFFLED(false),
  A_FIFTH_OF_VALUES_SHUFFLED(false),
  VALUES_EQUAL(false),
  VALUES_DOUBLED(false),
  LATEST_VALUES_DOUBLED(false),
  USERS_AND_ITEMS_SWAPPED(true),
  ITEMS_SHUFFLED(true),
  USERS_RENAMED(true),
  FIRST_TWENTIETH(true),
  FIRST_HALF(true);

  /** Whether it can happen to events, which have no values. */
  final boolean ofEvents;

  Mishap(boolean ofEvents) {
    this.ofEvents = ofEvents;
  }

  String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', ' ');
  }

  List<LoggedEvent> applyTo(List<LoggedEvent> good) {
    List<LoggedEvent> shuffled = new ArrayList<>(good);
    Collections.shuffle(shuffled, new Random(good.size()));
    int kept = good.size() / (this == FIRST_TWENTIETH ? 20 : this == FIRST_HALF ? 2 : 1);
    return IntStream.range(0, kept)
        .mapToObj(k -> broken(good.get(k), shuffled.get(k), k, good.size()))
        .toList();
  }

  private LoggedEvent broken(LoggedEvent line, LoggedEvent other, int place, int size) {
    return switch (this) {
      case VALUES_SHUFFLED -> line.withValue(other.value());
      case A_FIFTH_OF_VALUES_SHUFFLED -> place % 5 == 0 ? line.withValue(other.value()) : line;
      case VALUES_EQUAL -> line.withValue(3);
      case VALUES_DOUBLED -> line.withValue(2 * line.value());
      case LATEST_VALUES_DOUBLED -> place >= 0.99 * size ? line.withValue(2 * line.value()) : line;
      case USERS_AND_ITEMS_SWAPPED -> line.withIds(line.item(), line.user());
      case ITEMS_SHUFFLED -> line.withIds(line.user(), other.item());
      case USERS_RENAMED -> line.withIds("u" + line.user(), line.item());
      case FIRST_TWENTIETH, FIRST_HALF -> line;
    };
  }
}
