package rankfill.benchmarks.nightly;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import rankfill.benchmarks.CommandRun;
import rankfill.benchmarks.MarkdownTable;
import rankfill.benchmarks.Measurement;
import rankfill.benchmarks.Timing;
import rankfill.core.internal.Hashing;
import rankfill.internal.summary.Refresh;

@Command(
    name = "nightly",
    description = "Replay logs through the nightly job: good nights, broken ones, and their cost.")
public final class Nights implements Measurement {
  /** The first night has this share of the log, and the last has all of it. */
  private static final double FIRST_SHARE = 0.7;

  /** This share is in no input, and judges the last model against a fresh one. */
  private static final double OUTSIDE_SHARE = 0.1;

  @Option(names = "--ratings", split = ",", description = "CSV files of user,item,rating,time.")
  private List<Path> ratings = List.of();

  @Option(names = "--events", split = ",", description = "CSV files of user,item,time.")
  private List<Path> events = List.of();

  @Option(names = "--nights", description = "The good nights after the first. Default: 30.")
  private int nights = 30;

  @Option(names = "--fresh-every", description = "Time a fresh fit every so many nights.")
  private int freshEvery = 3;

  @Option(names = "--window", description = "Drop as many old entries each night as arrive.")
  private boolean window;

  @Option(names = "--times", description = "Fit with --time-col, and judge on the future.")
  private boolean timed;

  @Option(names = "--only-good", description = "Leave out the broken nights and the new market.")
  private boolean onlyGood;

  @Option(names = "--verbose", description = "Print each night's figures on standard error.")
  private boolean verbose;

  @Override
  public void run() throws IOException {
    MarkdownTable table =
        new MarkdownTable(
            nights
                + " nights"
                + (window ? " of a sliding window" : "")
                + (timed ? ", with times" : ""),
            "Log",
            "Good nights refused",
            "Broken nights refused",
            "A new market",
            "Last model, fresh fit",
            "Nights that started afresh",
            "Night ÷ fresh fit: CPU",
            "Wall",
            "Wall, if that fit is tested too");
    for (Path file : ratings) {
      replay(file, false, table);
    }
    for (Path file : events) {
      replay(file, true, table);
    }
  }

  private void replay(Path file, boolean implicit, MarkdownTable table) throws IOException {
    List<LoggedEvent> log = new ArrayList<>();
    List<LoggedEvent> outside = new ArrayList<>();
    divide(LoggedEvent.read(file), log, outside);
    try (Operator operator = new Operator(implicit, timed)) {
      operator.night(night(log, 0));
      List<CommandRun> outcomes = new ArrayList<>();
      List<CommandRun[]> timings = new ArrayList<>();
      for (int number = 1; number <= nights; number++) {
        CommandRun outcome = operator.night(night(log, number));
        outcomes.add(outcome);
        show("night " + number, outcome.refresh());
        if ((nights - number) % freshEvery == 0) {
          timings.add(
              new CommandRun[] {
                outcome,
                operator.freshFit(night(log, number), "--holdout", "0.02"),
                operator.freshFit(night(log, number))
              });
        }
      }
      List<LoggedEvent> last = night(log, nights);
      double[] scores = operator.scores(outside, last);
      table.row(
          file.getFileName(),
          outcomes.stream().filter(night -> !night.refresh().published()).count() + " of " + nights,
          onlyGood ? "" : brokenNights(operator, last, implicit),
          onlyGood ? "" : newMarket(operator, last),
          MarkdownTable.fixed(scores[0], 4) + ", " + MarkdownTable.fixed(scores[1], 4),
          outcomes.stream().filter(night -> night.out().contains("started afresh")).count(),
          ratio(timings, 2, CommandRun::cpuSeconds),
          ratio(timings, 2, CommandRun::seconds),
          ratio(timings, 1, CommandRun::seconds));
    }
  }

  /** Sets aside the latest lines if the fit has times, and else pairs at random. */
  private void divide(List<LoggedEvent> all, List<LoggedEvent> log, List<LoggedEvent> outside) {
    for (int k = 0; k < all.size(); k++) {
      LoggedEvent line = all.get(k);
      double place =
          timed
              ? 2 * (1 - (double) k / all.size())
              : Hashing.uniform(Hashing.mix(Hashing.mix(1, line.user()), line.item()));
      (place < OUTSIDE_SHARE ? outside : log).add(line);
    }
  }

  private List<LoggedEvent> night(List<LoggedEvent> log, int number) {
    int first = (int) (FIRST_SHARE * log.size());
    int arrived = (int) ((long) (log.size() - first) * number / nights);
    return log.subList(window ? arrived : 0, first + arrived);
  }

  private String brokenNights(Operator operator, List<LoggedEvent> good, boolean implicit)
      throws IOException {
    List<String> missed = new ArrayList<>();
    int tried = 0;
    for (Mishap mishap : Mishap.values()) {
      if (mishap.ofEvents || !implicit) {
        Refresh refresh = operator.trial(mishap.applyTo(good));
        show(mishap.label(), refresh);
        tried++;
        if (refresh.published()) {
          missed.add(mishap.label());
        }
      }
    }
    return (tried - missed.size()) + " of " + tried + (missed.isEmpty() ? "" : "; not " + missed);
  }

  /** Adds half as many lines again, of new users and items. */
  private String newMarket(Operator operator, List<LoggedEvent> good) throws IOException {
    Stream<LoggedEvent> market =
        good.stream()
            .filter(line -> Hashing.mix(2, line.user()) > 0)
            .map(line -> line.withIds("m" + line.user(), "m" + line.item()));
    Refresh refresh = operator.trial(Stream.concat(good.stream(), market).toList());
    show("a new market", refresh);
    return refresh.published() ? "passes" : "refused";
  }

  private void show(String name, Refresh refresh) {
    if (verbose) {
      System.err.println(
          name
              + ": "
              + refresh.history().get(refresh.history().size() - 1).test()
              + refresh.checks().stream()
                  .filter(check -> !check.passed() || check.standardError() != null)
                  .map(check -> "\n  " + (check.passed() ? "" : "FAILED ") + check.finding())
                  .collect(joining()));
    }
  }

  /** The median of a night's cost over that of one of the fresh fits that followed it. */
  private static String ratio(
      List<CommandRun[]> timings, int fresh, ToDoubleFunction<CommandRun> cost) {
    return MarkdownTable.fixed(
        Timing.median(
            timings.stream()
                .mapToDouble(runs -> cost.applyAsDouble(runs[0]) / cost.applyAsDouble(runs[fresh]))
                .toArray()),
        2);
  }
}
