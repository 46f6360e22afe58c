package rankfill.internal.metrics;

import static java.util.Objects.requireNonNull;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleConsumer;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Words;
import rankfill.core.internal.Workers;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.data.Triples;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.model.RankerTerms;
import rankfill.core.internal.ranking.RankingSums;
import rankfill.core.internal.ranking.TopK;
import rankfill.internal.ids.Chunk;
import rankfill.internal.ids.ItemSets;
import rankfill.internal.lists.Lister;
import rankfill.internal.summary.Assessment;

/**
 * Measures a model on test entries, including those whose ids it does not know. It keeps sums
 * rather than means, so that threads and Spark's tasks can each measure a part, and merge their
 * results. {@link Assessor} turns the sums into figures.
 */
public final class Evaluation implements Serializable {
  /**
   * The number of groups of users. A group begins at 0, 1, 2, 3, 4, 6, 8, 12, 16, … training
   * entries, so there are two for each doubling.
   */
  static final int GROUPS = 62;

  private static final long serialVersionUID = 1L;

  /**
   * Calibration is measured for the central intervals that hold these shares of a normal
   * distribution. Their half widths, in standard deviations, follow.
   */
  private static final double[] NOMINAL = {0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.95, 0.99};

  private static final double[] HALF_WIDTH = {
    0.253347, 0.453762, 0.674490, 0.934589, 1.281552, 1.644854, 1.959964, 2.575829
  };

  /** Test entries for one thread at a time. */
  private static final int BATCH = 1 << 15;

  final Goal goal;
  long entries;
  long unseen;
  private final GroupSums[] groups = new GroupSums[GROUPS];
  private final long[] inside = new long[NOMINAL.length];
  private long knownUsers;
  private long knownItems;
  private CaseScores cases = CaseScores.NONE;

  // For a model with times, the sums of its own lists and of its baselines', by name.
  final Map<String, RankingSums> ofNewItems = new HashMap<>();
  final Map<String, RankingSums> withRepeats = new HashMap<>();

  /** The items that could be listed. */
  int candidates;

  /** The sums over no entries. */
  public Evaluation(Goal goal) {
    this.goal = goal;
    for (int group = 0; group < GROUPS; group++) {
      groups[group] = new GroupSums(goal.top());
    }
  }

  /**
   * Measures a model, or a shard of one, on part of the test entries. For errors any part will do.
   * For lists, all of a user's test and known entries must come in one call.
   *
   * @param known pairs that lists leave out; those of other users are passed over
   */
  public static Evaluation of(
      Model model, Goal goal, List<Chunk> test, List<Chunk> known, int threads) {
    return of(model, goal, test, known, threads, share -> {});
  }

  /** The same, while any of the threads tells what share of the lists has been judged. */
  public static Evaluation of(
      Model model,
      Goal goal,
      List<Chunk> test,
      List<Chunk> known,
      int threads,
      DoubleConsumer progress) {
    Evaluation total = withoutLists(model, goal, test, threads);
    return goal.top() == 0
        ? total
        : total.merge(listsAlone(model, goal, test, known, threads, progress));
  }

  /** The sums over single entries, for which the model needs only those entries' ids. */
  public static Evaluation withoutLists(Model model, Goal goal, List<Chunk> test, int threads) {
    Evaluation total = new Evaluation(goal);
    List<Chunk> events = test.stream().map(Chunk::withoutDislikes).toList();
    try (Workers workers = new Workers(threads)) {
      for (Chunk chunk : events) {
        int[] users = model.ids(Side.USERS).locate(chunk.users);
        int[] items = model.ids(Side.ITEMS).locate(chunk.items);
        int batches = (chunk.entries.size() + BATCH - 1) / BATCH;
        CaseScores.IdKeys keys =
            goal.cases() && goal.errors() ? CaseScores.IdKeys.of(chunk.users, chunk.items) : null;
        workers
            .map(batches, b -> ofEntries(model, goal, chunk.entries, b, users, items, keys))
            .forEach(total::merge);
      }
    }
    return total.among(model.ids(Side.ITEMS).size());
  }

  /** The sums over lists, for which the model needs only the items that enter a list. */
  public static Evaluation listsAlone(
      Model model,
      Goal goal,
      List<Chunk> test,
      List<Chunk> known,
      int threads,
      DoubleConsumer progress) {
    List<Chunk> events = test.stream().map(Chunk::withoutDislikes).toList();
    try (Workers workers = new Workers(threads)) {
      return ofLists(model, goal, events, known, workers, progress).stream()
          .reduce(new Evaluation(goal), Evaluation::merge);
    }
  }

  /** Notes how many items the whole model could have listed, and returns this. */
  public Evaluation among(long items) {
    candidates = Math.toIntExact(items);
    return this;
  }

  private static Evaluation ofEntries(
      Model model,
      Goal goal,
      Triples test,
      int batch,
      int[] users,
      int[] items,
      CaseScores.@Nullable IdKeys keys) {
    Evaluation sums = new Evaluation(goal);
    CaseScores.Collector cases = keys == null ? null : new CaseScores.Collector(keys);
    for (int e = batch * BATCH; e < Math.min(test.size(), (batch + 1) * BATCH); e++) {
      double value = test.value(e);
      double error = sums.add(model, users[test.user(e)], items[test.item(e)], value);
      if (cases != null) {
        cases.addEntry(test.user(e), test.item(e), value, error, mean(model) - value);
      }
    }
    sums.cases = cases == null ? CaseScores.NONE : cases.scores();
    return sums;
  }

  private static double mean(Model model) {
    return model.terms().common().clip(model.terms().mean());
  }

  /** Adds an entry, and returns its error if errors are measured. */
  private double add(Model model, int user, int item, double value) {
    GroupSums group = groupOf(model, user);
    group.entries++;
    entries++;
    unseen += user == Factors.UNKNOWN || item == Factors.UNKNOWN ? 1 : 0;
    knownUsers += user == Factors.UNKNOWN ? 0 : 1;
    knownItems += item == Factors.UNKNOWN ? 0 : 1;
    double error = goal.errors() ? model.predict(user, item) - value : Double.NaN;
    if (goal.errors()) {
      group.errors.add(error);
      group.meanErrors.add(mean(model) - value);
      double deviation = model.standardDeviation(user, item);
      for (int level = 0; level < inside.length; level++) {
        inside[level] += Math.abs(error) <= HALF_WIDTH[level] * deviation ? 1 : 0;
      }
    }
    return error;
  }

  private static List<Evaluation> ofLists(
      Model model,
      Goal goal,
      List<Chunk> test,
      List<Chunk> known,
      Workers workers,
      DoubleConsumer progress) {
    Ids users = Chunk.idsInUse(test, Side.USERS);
    Ids items = Chunk.idsInUse(test, Side.ITEMS);
    ItemSets wanted = new ItemSets(users, items, test);
    int[] inModel = model.ids(Side.ITEMS).locate(items);
    CaseScores.IdKeys keys =
        goal.cases() && !goal.errors() ? CaseScores.IdKeys.of(users, items) : null;
    // A test item that the model lacks still counts as a miss, so it stays in as UNKNOWN.
    IntFunction<int[]> goals =
        user -> Arrays.stream(wanted.of(user)).map(item -> inModel[item]).sorted().toArray();
    TimedLists timed =
        model.terms() instanceof RankerTerms
            ? new TimedLists(model, users, goal.top(), known)
            : null;
    Lister lister = timed == null ? new Lister(model, users, goal.top(), false, known) : null;
    int batches = (users.size() + Lister.BATCH - 1) / Lister.BATCH;
    return workers.map(
        batches,
        batch -> {
          progress.accept((double) batch / batches);
          Evaluation sums = new Evaluation(goal);
          CaseScores.Collector cases = keys == null ? null : new CaseScores.Collector(keys);
          ListCases noted =
              (user, ndcg, popular) -> {
                if (cases != null) {
                  cases.addList(user, wanted.of(user), ndcg, popular);
                }
              };
          if (timed != null) {
            timed
                .of(batch)
                .forEach(lists -> sums.add(model, lists, goals.apply(lists.query()), noted));
          } else if (lister != null) {
            lister
                .lists(batch)
                .forEachRemaining(
                    best -> sums.add(model, lister, best, goals.apply(best.query()), noted));
          }
          sums.cases = cases == null ? CaseScores.NONE : cases.scores();
          return sums;
        });
  }

  /** Takes the NDCG of a user's list, and that of the popular items. */
  private interface ListCases {
    void add(int user, double ndcg, double popular);
  }

  private void add(Model model, Lister lister, TopK.Best best, int[] goals, ListCases noted) {
    GroupSums group = groupOf(model, lister.index(best.query()));
    noted.add(
        best.query(),
        group.lists.add(best.candidates(), goals, goals.length),
        group.popularLists.add(lister.popular(best.query()).candidates(), goals, goals.length));
  }

  /** Lists of new items are judged by the test items that are new, for users who have any. */
  private void add(Model model, TimedLists.UserLists lists, int[] goals, ListCases noted) {
    lists
        .withRepeats()
        .forEach((name, list) -> named(withRepeats, name).add(list, goals, goals.length));
    int[] fresh = Arrays.stream(goals).filter(lists.isNew()::allows).toArray();
    if (fresh.length > 0) {
      lists
          .ofNewItems()
          .forEach((name, list) -> named(ofNewItems, name).add(list, fresh, fresh.length));
      GroupSums group = groupOf(model, lists.row());
      noted.add(
          lists.query(),
          group.lists.add(
              requireNonNull(lists.ofNewItems().get(Assessment.MODEL)), fresh, fresh.length),
          group.popularLists.add(
              requireNonNull(lists.ofNewItems().get(Assessment.POPULARITY)), fresh, fresh.length));
    }
  }

  RankingSums named(Map<String, RankingSums> sums, String name) {
    return sums.computeIfAbsent(name, key -> new RankingSums(goal.top()));
  }

  private GroupSums groupOf(Model model, int user) {
    int count = model.users().entries(user);
    int log = Integer.SIZE - 1 - Integer.numberOfLeadingZeros(count);
    return groups[count < 2 ? count : 2 * log + ((count >> (log - 1)) & 1)];
  }

  /** The count at which a group begins. */
  static long leastCount(int group) {
    return group < 2 ? group : (2L + group % 2) << (group / 2 - 1);
  }

  /** Adds the sums over other entries, and returns this. */
  public Evaluation merge(Evaluation part) {
    entries += part.entries;
    unseen += part.unseen;
    cases = cases.merge(part.cases);
    part.ofNewItems.forEach((name, sums) -> named(ofNewItems, name).merge(sums));
    part.withRepeats.forEach((name, sums) -> named(withRepeats, name).merge(sums));
    knownUsers += part.knownUsers;
    knownItems += part.knownItems;
    candidates = Math.max(candidates, part.candidates);
    for (int group = 0; group < GROUPS; group++) {
      groups[group].merge(part.groups[group]);
    }
    for (int level = 0; level < inside.length; level++) {
      inside[level] += part.inside[level];
    }
    return this;
  }

  public Goal goal() {
    return goal;
  }

  /** The scores on single cases, if the goal asks for them. */
  public CaseScores cases() {
    return cases;
  }

  /** The number of all cases, sampled or not. */
  public long caseCount() {
    return goal.errors() ? entries : sums(0, GROUPS).lists.users();
  }

  /** The RMSE if errors were measured, and else the NDCG. */
  public double score() {
    GroupSums all = sums(0, GROUPS);
    return goal.errors() ? all.errors.rmse() : all.lists.ndcg();
  }

  /** The sums over the groups from one up to another. */
  GroupSums sums(int from, int to) {
    GroupSums sums = new GroupSums(goal.top());
    for (int group = from; group < to; group++) {
      sums.merge(groups[group]);
    }
    return sums;
  }

  List<Assessment.Interval> calibration() {
    List<Assessment.Interval> intervals = new ArrayList<>();
    for (int level = 0; goal.errors() && level < inside.length; level++) {
      intervals.add(new Assessment.Interval(NOMINAL[level], (double) inside[level] / entries));
    }
    return List.copyOf(intervals);
  }

  /** The warning that the model knows none of the users or none of the items, if that is so. */
  public Optional<String> unknownIds() {
    return unknownIds(entries, knownUsers, knownItems);
  }

  /** The same for any count of rows, and of those whose user or item the model knows. */
  public static Optional<String> unknownIds(long rows, long knownUsers, long knownItems) {
    if (rows == 0 || (knownUsers > 0 && knownItems > 0)) {
      return Optional.empty();
    }
    return Optional.of(
        "The model knows NO "
            + (knownUsers > 0 ? "item" : knownItems > 0 ? "user" : "user and no item")
            + " in the "
            + Words.count(rows, "row")
            + " examined: all are unseen, so their predictions use no factors. Check the id columns and how the ids are written.");
  }
}
