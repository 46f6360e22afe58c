package rankfill.internal.report;

import static rankfill.internal.report.Html.tag;

import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import rankfill.core.internal.Words;
import rankfill.core.internal.table.FieldQuality;
import rankfill.core.internal.table.FilledTable;
import rankfill.internal.summary.TableQuality;

/** Renders a filled table as one self-contained page: its errors, its gaps and its fills. */
@SuppressWarnings("ArrayRecordComponent") // Reports are never compared.
public record TableReport(
    double[][] given, FilledTable filled, List<String> rowNames, List<String> fieldNames) {
  /** The pictures show at most so many rows and fields, evenly spread. */
  private static final int MOST_PIXELS = 1000;

  private static final int CHARTS = 6;
  private static final int CHARTED_ROWS = 200;
  private static final int GAP_COLOUR = 0xe8762c;

  public String render(String name, List<String> warnings) throws IOException {
    TableQuality quality = new TableQuality(filled, fieldNames);
    Html across = Html.note("The rows run from left to right, and the fields from top to bottom.");
    Html body =
        Html.of(
            tag(
                "header",
                tag("p class=\"brand\"", "Rankfill"),
                tag("h1", Words.count(quality.gaps(), "gap"), " filled in ", name),
                Html.note(quality.method())),
            quality.hidden() == 0 ? Html.NONE : tag("div class=\"tiles\"", tiles(quality)),
            warnings.isEmpty()
                ? Html.NONE
                : tag("ul class=\"warnings\"", Html.each("li", warnings.toArray())),
            tag("h2", "The gaps and the fills"),
            tag(
                "div class=\"cards\"",
                Html.card("As given, with the gaps in orange", picture(true), across),
                Html.card(
                    "Filled",
                    picture(false),
                    Html.note("The darker a cell, the higher it is within its field."))),
            tag("h2", "The fields with the most gaps"),
            tag(
                "p class=\"note lead\"",
                "Known values are blue. Fills are orange, with one standard deviation either way."),
            tag("div class=\"cards\"", charts()),
            tag("h2", "How good the fills are"),
            Html.card("Mean absolute errors on known cells that were hidden", errors()));
    return HtmlReport.page(name, body);
  }

  private static List<Html> tiles(TableQuality quality) {
    return List.of(
        HtmlReport.tile(
            "Mean absolute error",
            quality.mean(FieldQuality::error),
            Html.of("on ", Words.count(quality.hidden(), "hidden cell"))),
        HtmlReport.tile(
            "With the median", quality.mean(FieldQuality::medianError), Html.of("of each field")),
        HtmlReport.tile(
            "With interpolation",
            quality.mean(FieldQuality::interpolationError),
            Html.of("between neighbouring rows")));
  }

  private Html errors() {
    List<Html> rows = new ArrayList<>();
    for (int field = 0; field < fieldNames.size(); field++) {
      FieldQuality own = filled.quality().get(field);
      boolean tried = own.hidden() > 0;
      if (own.gaps() > 0) {
        rows.add(
            Html.row(
                fieldNames.get(field),
                own.gaps(),
                own.hidden(),
                tried ? own.error() : null,
                tried ? own.medianError() : null,
                tried ? own.interpolationError() : null,
                TableQuality.remark(own)));
      }
    }
    return Html.grid(rows, "Field", "Gaps", "Hidden", "Error", "Median", "Interpolation", "");
  }

  private Html picture(boolean showGaps) throws IOException {
    int width = Math.min(given.length, MOST_PIXELS);
    int height = Math.min(fieldNames.size(), MOST_PIXELS);
    BufferedImage image = new BufferedImage(width, height, BufferedImage.TYPE_INT_RGB);
    for (int y = 0; y < height; y++) {
      int field = (int) ((long) y * fieldNames.size() / height);
      double[] sorted =
          Arrays.stream(filled.values()).mapToDouble(row -> row[field]).sorted().toArray();
      for (int x = 0; x < width; x++) {
        int row = (int) ((long) x * given.length / width);
        double share =
            (Arrays.binarySearch(sorted, filled.values()[row][field]) + 0.5) / sorted.length;
        int blue =
            shade(0xf0, 0x10, share) << 16
                | shade(0xf5, 0x3c, share) << 8
                | shade(0xfb, 0x78, share);
        image.setRGB(x, y, showGaps && Double.isNaN(given[row][field]) ? GAP_COLOUR : blue);
      }
    }
    ByteArrayOutputStream png = new ByteArrayOutputStream();
    ImageIO.write(image, "png", png);
    return new Html(
        "<img alt=\"\" style=\"width:100%;height:240px;image-rendering:pixelated\" src=\"data:image/png;base64,"
            + Base64.getEncoder().encodeToString(png.toByteArray())
            + "\">");
  }

  private static int shade(int lightest, int darkest, double share) {
    return (int) (lightest + share * (darkest - lightest));
  }

  private List<Html> charts() {
    return IntStream.range(0, fieldNames.size())
        .boxed()
        .filter(field -> filled.quality().get(field).gaps() > 0)
        .sorted(Comparator.comparingInt(field -> -filled.quality().get(field).gaps()))
        .limit(CHARTS)
        .map(this::chart)
        .toList();
  }

  /** A field's values over the stretch of rows that has the best mix of gaps and known cells. */
  private Html chart(int field) {
    int count = Math.min(given.length, CHARTED_ROWS);
    int from =
        IntStream.iterate(0, start -> start + count <= given.length, start -> start + count / 2 + 1)
            .boxed()
            .min(
                Comparator.comparingLong(
                    start -> Math.abs(3 * gapsIn(field, start, count) - count)))
            .orElse(0);
    var range =
        IntStream.range(from, from + count)
            .mapToDouble(row -> filled.values()[row][field])
            .summaryStatistics();
    double span = range.getMax() > range.getMin() ? range.getMax() - range.getMin() : 1;
    StringBuilder line = new StringBuilder();
    StringBuilder marks = new StringBuilder();
    for (int row = from; row < from + count; row++) {
      long x = 5 + 990L * (row - from) / Math.max(1, count - 1);
      long y = Math.round(270 - 240 * (filled.values()[row][field] - range.getMin()) / span);
      long bar = Math.round(Math.min(300, 240 * filled.deviations()[row][field] / span));
      boolean gap = Double.isNaN(given[row][field]);
      line.append(x + "," + y + " ");
      marks.append(
          gap
              ? "<path stroke=\"#f3bb95\" stroke-width=\"3\" d=\"M"
                  + x
                  + " "
                  + (y - bar)
                  + "v"
                  + 2 * bar
                  + "\"/>"
              : "");
      marks.append(
          "<circle r=\"4\" cx=\""
              + x
              + "\" cy=\""
              + y
              + "\" fill=\""
              + (gap ? "#e8762c" : "#1f63b5")
              + "\"/>");
    }
    String joined =
        filled.ordered()
            ? "<polyline fill=\"none\" stroke=\"#b9c3d0\" stroke-width=\"2\" points=\""
                + line
                + "\"/>"
            : "";
    return Html.card(
        fieldNames.get(field),
        tag("svg viewBox=\"0 0 1000 300\"", new Html(joined + marks)),
        Html.note(
            "Rows ",
            rowNames.get(from),
            " to ",
            rowNames.get(from + count - 1),
            "; values from ",
            range.getMin(),
            " to ",
            range.getMax(),
            "."));
  }

  private long gapsIn(int field, int from, int count) {
    return IntStream.range(from, from + count)
        .filter(row -> Double.isNaN(given[row][field]))
        .count();
  }
}
