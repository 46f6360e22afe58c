package rankfill.internal.read;

import static rankfill.core.internal.Checks.require;

import java.util.ArrayList;
import java.util.List;
import rankfill.core.internal.Workers;
import rankfill.internal.read.layout.Detection;
import rankfill.internal.read.layout.TextLayout;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.source.Source;
import rankfill.internal.read.source.Sources;
import rankfill.internal.read.text.BadRow;
import rankfill.internal.read.text.Sample;
import rankfill.internal.storage.Location;

/**
 * An input's texts, each with its detected layout. Whoever runs it, on threads or in Spark's tasks,
 * reads the {@link #splits} and gives their tallies, in order, to {@link #summarize}.
 */
public final class InputPlan {
  /** The split size that leaves each text whole. */
  public static final long WHOLE = Long.MAX_VALUE;

  /** Detection waits on storage, not on processors. */
  private static final int DETECTION_THREADS = 16;

  /** How many times larger text of entries is than its packed form, at the high end. */
  private static final int USUAL_PACKING = 6;

  /** A text whose data begin at byte {@code start}. */
  private record DetectedText(Source source, TextLayout layout, long start, double entries) {}

  private final String path;
  private final ReadOptions options;
  private final List<DetectedText> texts = new ArrayList<>();

  /** Detects the layout of each file, and refuses files of different kinds. */
  public InputPlan(InputFiles input) {
    path = input.path();
    options = input.options();
    List<Location.Status> files = input.files();
    if (files.size() == 1) {
      texts.addAll(detect(files.get(0)));
    } else {
      try (Workers workers = new Workers(DETECTION_THREADS)) {
        workers.map(files.size(), f -> detect(files.get(f))).forEach(texts::addAll);
      }
    }
    require(!texts.isEmpty(), "The input %s is empty.", path);
    DetectedText first = texts.get(0);
    for (DetectedText text : texts.size() > 1 ? texts : List.<DetectedText>of()) {
      require(
          text.layout.kind().equals(first.layout.kind()),
          "The files in %s are of different kinds: %s is %s, but %s is %s. Choose the right ones with a glob.",
          path,
          first.source,
          first.layout.describe(),
          text.source,
          text.layout.describe());
      require(
          !text.layout.numbersRows(),
          "%s is one of several files without row labels, so their rows cannot be told apart.",
          text.source);
    }
  }

  private List<DetectedText> detect(Location.Status file) {
    List<DetectedText> found = new ArrayList<>();
    for (Source source : Sources.texts(file, options)) {
      Sample sample = Sample.of(source, options);
      TextLayout layout = Detection.of(sample, options);
      if (layout != null) {
        long lines = sample.linesIn(source.length() * (source.packed() ? USUAL_PACKING : 1));
        found.add(
            new DetectedText(
                sample.source,
                layout,
                sample.endOf(layout.preamble()),
                lines * layout.entriesPerLine()));
      }
    }
    return found;
  }

  /** The bytes that the texts take in storage. */
  public long bytes() {
    long bytes = 0;
    for (DetectedText text : texts) {
      bytes += text.source.length();
    }
    return bytes;
  }

  /** About how many entries there are, judged from the first lines of each text. */
  public long estimatedEntries() {
    double entries = 0;
    for (DetectedText text : texts) {
      entries += text.entries;
    }
    return (long) entries;
  }

  /** Cuts the texts that allow it into splits of about this many bytes. */
  public List<TextSplit> splits(long size) {
    List<TextSplit> splits = new ArrayList<>();
    for (DetectedText text : texts) {
      // The first split takes all lines above the data, since only it can count them.
      long rest = text.source.length() - text.start;
      long count = text.source.seekable() && text.layout.splittable() ? (rest - 1) / size + 1 : 1;
      for (long k = 0; k < Math.max(1, count); k++) {
        long from = k == 0 ? 0 : text.start + k * size;
        long to = k >= count - 1 ? Long.MAX_VALUE : text.start + (k + 1) * size;
        splits.add(new TextSplit(splits.size(), text.source, text.layout, options, from, to));
      }
    }
    return splits;
  }

  /**
   * Whether the input must be read again in {@link #WHOLE} texts, because a quoted line break could
   * have hidden the true start of a record from the next split.
   */
  public boolean needsWholeTexts(List<TextSplit> splits, List<Tally> tallies) {
    boolean joined = false;
    for (Tally tally : tallies) {
      joined |= tally.joined;
    }
    return joined && splits.size() > texts.size();
  }

  /** Refuses the first bad row that could not be skipped, or else says what was read. */
  public InputSummary summarize(List<TextSplit> splits, List<Tally> tallies) {
    DetectedText first = texts.get(0);
    // Files of one input are alike, so the advice about the first stands for all.
    InputSummary summary =
        new InputSummary(
            path,
            (texts.size() > 1 ? texts.size() + " files; the first is " : "")
                + first.layout.describe()
                + first.source.packing(),
            first.layout.hasValues() && options.needs != ReadOptions.EntryKind.PAIRS,
            first.layout.advice(),
            options,
            tallies,
            tally -> locate(tally, splits, tallies));
    long rows = 0;
    for (int k = 0; k < tallies.size(); k++) {
      TextSplit split = splits.get(tallies.get(k).split);
      rows += tallies.get(k).rows;
      if (k + 1 == tallies.size() || !sameText(split, splits.get(tallies.get(k + 1).split))) {
        long declared = split.layout().declaredRows();
        require(
            declared < 0 || declared == rows,
            "The size line of %s counts %,d, but it has %,d; it is truncated or that line is wrong.",
            split.source(),
            declared,
            rows);
        rows = 0;
      }
    }
    return summary;
  }

  @SuppressWarnings("ReferenceEquality") // The splits of a text share its source.
  private static boolean sameText(TextSplit one, TextSplit other) {
    return one.source() == other.source();
  }

  private static String locate(Tally tally, List<TextSplit> splits, List<Tally> tallies) {
    TextSplit split = splits.get(tally.split);
    long before =
        tallies.stream()
            .filter(other -> other.split < tally.split && sameText(split, splits.get(other.split)))
            .mapToLong(other -> other.lines)
            .sum();
    return BadRow.describe(split.source(), before + tally.line, tally.reason, tally.text);
  }
}
