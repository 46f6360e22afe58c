package rankfill.internal.read.layout;

import static java.util.Objects.requireNonNullElse;
import static rankfill.core.internal.Checks.require;

import java.util.List;
import org.jspecify.annotations.Nullable;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.text.BadRow;
import rankfill.internal.read.text.Fields;
import rankfill.internal.read.text.IdSpelling;
import rankfill.internal.read.text.Lines;
import rankfill.internal.read.text.Numbers;
import rankfill.internal.read.text.Sample;

/** The Netflix prize's files: a line {@code movieId:}, then lines of {@code user,rating,date}. */
record NetflixLayout(
    boolean needsValue, boolean timed, Numbers numbers, long preamble, Advice advice)
    implements TextLayout {
  static NetflixLayout of(Sample sample, ReadOptions options) {
    options.allowOnly("a Netflix-prize file", "--encoding --skip-rows --missing --time-col");
    boolean timed = options.timeCol != null && options.strict;
    require(
        !timed || List.of("date", "3").contains(options.timeCol),
        "In a Netflix-prize file the times are in the third field: give --time-col date.");
    Advice advice = new Advice();
    if (!timed && options.training && sample.contains("-")) {
      advice.notes().add(UnusedFields.timesNote("date", options));
    }
    return new NetflixLayout(
        options.needsValue(),
        timed,
        Numbers.of(options, List.of()),
        requireNonNullElse(options.skipRows, 0),
        advice);
  }

  @Override
  public Parser parser(Lines lines) {
    Fields fields = new Fields(lines, ",", 0);
    return new Parser() {
      private @Nullable Object movie;

      @Override
      public boolean parse(EntrySink sink) {
        if (lines.first() == '#') {
          return false;
        }
        fields.split();
        if (fields.used() == 0) {
          return false;
        }
        if (fields.used() == 1
            && fields.to(0) - fields.from(0) > 1
            && fields.bytes()[fields.to(0) - 1] == ':') {
          String label = fields.text(0);
          movie = IdSpelling.AS_WRITTEN.id(label.substring(0, label.length() - 1).strip());
          return false;
        }
        if (movie == null) {
          throw new BadRow("no movieId: line comes before this one");
        }
        // A lone field may be a damaged movie line; skipping it would misfile what follows.
        if ((needsValue && fields.count() < 2) || fields.used() > 3) {
          throw new BadRow("the line is not user,rating,date", fields.count() > 1);
        }
        double value = needsValue ? numbers.value(fields, 1) : 1;
        double time =
            timed ? sink.times().of(fields.count() > 2 ? fields.text(2) : null) : Double.NaN;
        sink.entry(fields.id(0, IdSpelling.AS_WRITTEN), movie, value, 1, time);
        return true;
      }
    };
  }

  @Override
  public String describe() {
    return "Netflix-prize format";
  }

  @Override
  public boolean hasValues() {
    return needsValue;
  }

  @Override
  public boolean splittable() {
    return false;
  }
}
