package rankfill.core.internal.temporal;

import java.util.ArrayList;
import java.util.List;
import rankfill.core.Duplicates;
import rankfill.core.Settings;
import rankfill.core.internal.data.Triples;
import rankfill.core.internal.engine.DriverEngine;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.fit.Fit;
import rankfill.core.internal.fit.Fitter;
import rankfill.core.internal.solver.Monitor;
import rankfill.core.internal.synthetic.OrderGenerator;

/** Small logs of events, and fits of them. */
public final class TimedLogs {
  public static final Settings SETTINGS =
      Settings.defaults().withImplicitPrefs(true).withRank(8).withLambda(0.3);

  private TimedLogs() {}

  public record LoggedEvent(int user, int item, double time, float weight) {}

  /** A shop's orders, whose lines share their times. Every third line has the weight 3. */
  public static List<LoggedEvent> orders(int users, int items) {
    OrderGenerator generator = new OrderGenerator(users, items, 20L * users, 4, 1);
    List<LoggedEvent> events = new ArrayList<>();
    for (int user = 0; user < users; user++) {
      Triples orders = generator.orders(user);
      for (int e = 0; e < orders.size(); e++) {
        events.add(new LoggedEvent(user, orders.item(e), orders.time(e), e % 3 == 0 ? 3 : 1));
      }
    }
    return events;
  }

  public static Engine engine(List<LoggedEvent> events, int users, int items, int blocks) {
    Triples triples = new Triples(events.size());
    events.forEach(event -> triples.add(event.user, event.item, 1, event.weight, event.time));
    return new DriverEngine(List.of(triples), users, items, Duplicates.MEAN, blocks, 2);
  }

  public static Fit fit(
      List<LoggedEvent> events, int users, int items, int blocks, Settings settings) {
    try (Engine engine = engine(events, users, items, blocks)) {
      return Fitter.fit(engine, settings, null, Monitor.SILENT);
    }
  }
}
