package rankfill.core.internal.synthetic;

import static rankfill.core.internal.Checks.require;

import java.io.Serializable;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import rankfill.core.internal.Hashing;
import rankfill.core.internal.data.Triples;

/**
 * A shop's order log of any size, over the year 2024. It has the four patterns that a ranking by
 * time looks for. Each line of an order is one of these:
 *
 * <ul>
 *   <li>a repeat of something that the customer has bought;
 *   <li>the successor of the customer's last item, as a refill follows a printer;
 *   <li>a trend: an item that came out in the last weeks;
 *   <li>the customer's taste: an item of one of two favourite categories.
 * </ul>
 *
 * <p>Each customer's orders depend on the seed and that customer alone, so customers can be
 * generated anywhere and in any order.
 */
public final class OrderGenerator implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final long FIRST_SECOND = 1_704_067_200;
  private static final long SECONDS = 366 * 86_400;

  // The shares of the lines. The rest follow the customer's taste.
  private static final double REPEATS = 0.25;
  private static final double SUCCESSORS = 0.15;
  private static final double TRENDS = 0.25;

  /** The share of the year for which a new item is in fashion. */
  private static final double SEASON = 0.06;

  /** The share of the items that come out during the year. The others are there from the start. */
  private static final double NEW_ITEMS = 0.5;

  private static final int MOST_LINES_OF_AN_ORDER = 4;

  private final long seed;
  private final int categories;
  private final int[] counts;

  /** The popularity of all items before each. A category's items are adjacent, the oldest first. */
  private final double[] cumulative;

  /** A generator of exactly {@code events} order lines. */
  public OrderGenerator(int users, int items, long events, int categories, long seed) {
    require(users > 0 && events > 0, "An order log needs at least one user and one event.");
    require(
        categories > 0 && categories <= items,
        "An order log needs a rank, its number of categories, from 1 to the %,d items, not %d.",
        items,
        categories);
    require(events / users < 1_000_000, "%,d users cannot have %,d events.", users, events);
    this.seed = Hashing.mix(seed, "orders");
    this.categories = categories;
    SplittableRandom random = new SplittableRandom(this.seed);
    double[] activity =
        IntStream.range(0, users).mapToDouble(u -> Math.exp(random.nextGaussian())).toArray();
    // Every user gets one event first, if there are enough, so that all of them are in the log.
    int least = events >= users ? 1 : 0;
    counts = RatingGenerator.share(events - (long) least * users, activity, Integer.MAX_VALUE - 1);
    Arrays.setAll(counts, user -> counts[user] + least);
    cumulative = new double[items + 1];
    for (int item = 0; item < items; item++) {
      cumulative[item + 1] = cumulative[item] + Math.exp(1.5 * random.nextGaussian());
    }
  }

  /** One user's order lines, the earliest first. Times are seconds since 1970. */
  public Triples orders(int user) {
    SplittableRandom random = new SplittableRandom(Hashing.mix(seed, user));
    int[] favourites = {random.nextInt(categories), random.nextInt(categories)};
    // Each line draws a moment of the year, and an order takes that of one of its lines.
    double[] moments = random.doubles(counts[user]).sorted().toArray();
    Triples lines = new Triples(moments.length);
    while (lines.size() < moments.length) {
      int size =
          Math.min(moments.length - lines.size(), 1 + random.nextInt(MOST_LINES_OF_AN_ORDER));
      int earlier = lines.size();
      double now = moments[earlier + random.nextInt(size)];
      for (int line = 0; line < size; line++) {
        int item = choose(lines, earlier, favourites[random.nextInt(3) / 2], now, random);
        lines.add(user, item, 1, 1, FIRST_SECOND + Math.floor(now * SECONDS));
      }
    }
    return lines;
  }

  /**
   * Draws an item.
   *
   * @param earlier how many of the lines belong to earlier orders
   * @param now the share of the year that has passed
   */
  private int choose(
      Triples lines, int earlier, int favourite, double now, SplittableRandom random) {
    double reason = random.nextDouble();
    if (earlier > 0 && reason < REPEATS) {
      return lines.item(random.nextInt(earlier));
    }
    if (earlier > 0 && reason < REPEATS + SUCCESSORS) {
      // Always the same item, and one that has been there from the start.
      SplittableRandom fixed = new SplittableRandom(Hashing.mix(~seed, lines.item(earlier - 1)));
      return draw(fixed.nextInt(categories), 0, 1 - NEW_ITEMS, fixed);
    }
    double out = 1 - NEW_ITEMS + NEW_ITEMS * now;
    if (reason >= 1 - TRENDS) {
      int category = random.nextBoolean() ? favourite : random.nextInt(categories);
      return draw(category, out - NEW_ITEMS * SEASON, out, random);
    }
    return draw(favourite, 0, out, random);
  }

  /** An item by its popularity, from the part of a category that lies between two shares of it. */
  private int draw(int category, double fromShare, double toShare, SplittableRandom random) {
    long items = cumulative.length - 1L;
    int first = (int) (items * category / categories);
    int size = (int) (items * (category + 1) / categories) - first;
    int from = first + (int) (fromShare * size);
    int to = Math.max(from + 1, first + (int) Math.ceil(toShare * size));
    int found =
        Arrays.binarySearch(
            cumulative, from, to, random.nextDouble(cumulative[from], cumulative[to]));
    return found < 0 ? ~found - 1 : found;
  }
}
