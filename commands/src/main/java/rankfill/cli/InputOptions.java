package rankfill.cli;

import static rankfill.core.internal.Checks.require;

import java.nio.charset.Charset;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import rankfill.internal.read.option.EventWeights;
import rankfill.internal.read.option.Format;
import rankfill.internal.read.option.ReadOptions;

/** How to read a command's inputs. */
final class InputOptions {
  enum YesOrNo {
    YES,
    NO
  }

  enum OnBadRow {
    FAIL,
    SKIP
  }

  static final String PATH =
      "A file, folder or glob on any file system of Hadoop's, or table:NAME.";

  private final Flag<String> format;
  private final Flag<String> delimiter;
  private final Flag<String> userCol;
  private final Flag<String> itemCol;
  private final Flag<String> ratingCol;
  private final Flag<String> weightCol;
  private final Flag<String> timeCol;
  private final Flag<ReadOptions.DateOrder> dateOrder;
  private final Flag<String> eventCol;
  private final Flag<String> eventWeights;
  private final Flag<String> missing;
  private final Flag<OnBadRow> onBadRow;
  private final Flag<YesOrNo> header;
  private final Flag<YesOrNo> rowLabels;
  private final Flag<YesOrNo> comments;
  private final Flag<Integer> skipRows;
  private final Flag<ReadOptions.Decimal> decimal;
  private final Flag<String> encoding;
  private final Flag<String> sheet;
  private final List<Flag<?>> declared;

  InputOptions(Flags flags) {
    int earlier = flags.declared().size();
    format =
        flags.text(
            "--format NAME",
            "delimited, wide, mtx, netflix, lists, baskets, jsonl, parquet, orc or delta. Default: detected.");
    delimiter =
        flags.text("--delimiter TEXT", "The field separator, or tab or space. Default: detected.");
    userCol = flags.text("--user-col COLUMN", "The user column, by name or by number from 1.");
    itemCol = flags.text("--item-col COLUMN", "The item column.");
    ratingCol =
        flags.text(
            "--rating-col COLUMN",
            "The value column. With --implicit, none takes every row as an event.");
    weightCol =
        flags.text(
            "--weight-col COLUMN",
            "A column of entry weights. With --implicit, a negative one is a dislike.");
    timeCol =
        flags.text(
            "--time-col COLUMN",
            "When each entry happened: a date, a timestamp, or any number that grows with time.");
    dateOrder =
        flags.add(
            "--date-order dmy|mdy|ymd",
            ReadOptions.DateOrder.class,
            "The order in dates such as 01/02/2024. Default: as the other dates show.");
    eventCol = flags.text("--event-col COLUMN", "The kind of each event, such as view or buy.");
    eventWeights =
        flags.text(
            "--event-weights LIST",
            "What each kind is worth, as in view=1,buy=10,dislike=-1. 0 is no event; below 0, the item is also never listed for that user.");
    missing = flags.text("--missing TEXT", "A value that means no value, such as 99.");
    onBadRow =
        flags
            .add("--on-bad-row fail|skip", OnBadRow.class, "Default: fail.")
            .byDefault(OnBadRow.FAIL);
    header =
        flags.add(
            "--header yes|no", YesOrNo.class, "Whether there is a header. Default: detected.");
    rowLabels =
        flags.add(
            "--row-labels yes|no",
            YesOrNo.class,
            "Whether a wide matrix's first column labels the rows.");
    comments =
        flags.add(
            "--comments yes|no", YesOrNo.class, "Whether lines that start with # are comments.");
    skipRows =
        flags.add("--skip-rows N", Integer.class, "Lines to pass over at the top of each file.");
    decimal =
        flags.add(
            "--decimal point|comma",
            ReadOptions.Decimal.class,
            "The decimal mark. Default: detected.");
    encoding = flags.text("--encoding NAME", "The text's encoding. Default: detected.");
    sheet = flags.text("--sheet NAME", "A workbook's sheet, by name or by number from 1.");
    declared = flags.declared().subList(earlier, flags.declared().size());
  }

  List<Flag<?>> declared() {
    return declared;
  }

  /** What a command takes from each row. */
  enum Needs {
    PAIRS,
    VALUES,
    WEIGHTS,
    /** An optional value and weight, as for implicit feedback. */
    EVENTS
  }

  ReadOptions toReadOptions(Needs needs) {
    require(
        !weightCol.isGiven() || needs == Needs.WEIGHTS || needs == Needs.EVENTS,
        "--weight-col applies only to fit and fold-in.");
    require(
        needs == Needs.EVENTS || !(eventCol.isGiven() || eventWeights.isGiven()),
        "--event-col and --event-weights apply only to implicit feedback (fit --implicit).");
    require(!dateOrder.isGiven() || timeCol.isGiven(), "--date-order needs --time-col.");
    require(
        !skipRows.isGiven() || skipRows.get() >= 0,
        "--skip-rows must be zero or positive, not %d.",
        skipRows.orNull());
    require(
        !delimiter.isGiven() || delimiter.get().matches("[^\"\r\n]+"),
        "--delimiter cannot be empty, or hold a quote or a line break.");
    require(
        !encoding.isGiven()
            || (encoding.get().matches("\\w[\\w.:-]*") && Charset.isSupported(encoding.get())),
        "There is no encoding %s.",
        encoding.orNull());
    ReadOptions options = new ReadOptions();
    options.format = !format.isGiven() ? null : Format.named(format.get());
    options.delimiter =
        !delimiter.isGiven()
            ? null
            : Map.of("tab", "\t", "\\t", "\t", "space", " ")
                .getOrDefault(delimiter.get(), delimiter.get());
    options.userCol = userCol.orNull();
    options.itemCol = itemCol.orNull();
    options.ratingCol = ratingCol.orNull();
    options.weightCol = weightCol.orNull();
    options.timeCol = timeCol.orNull();
    options.dateOrder = dateOrder.orNull();
    options.eventCol = eventCol.orNull();
    options.eventWeights = eventWeights.isGiven() ? EventWeights.parse(eventWeights.get()) : null;
    options.missing = missing.orNull();
    options.skipBadRows = onBadRow.get() == OnBadRow.SKIP;
    options.header = yes(header.orNull());
    options.rowLabels = yes(rowLabels.orNull());
    options.comments = yes(comments.orNull());
    options.skipRows = skipRows.orNull();
    options.decimal = decimal.orNull();
    options.encoding = encoding.orNull();
    options.sheet = sheet.orNull();
    options.training = needs == Needs.WEIGHTS || needs == Needs.EVENTS;
    options.needs =
        switch (needs) {
          case PAIRS -> ReadOptions.EntryKind.PAIRS;
          case EVENTS -> ReadOptions.EntryKind.EVENTS;
          case VALUES, WEIGHTS -> ReadOptions.EntryKind.VALUES;
        };
    return options;
  }

  private static @Nullable Boolean yes(@Nullable YesOrNo answer) {
    return answer == null ? null : Boolean.valueOf(answer == YesOrNo.YES);
  }
}
