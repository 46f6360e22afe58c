package rankfill.benchmarks.paper;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.geom.Rectangle2D;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.axis.LogAxis;
import org.jfree.chart.axis.NumberAxis;
import org.jfree.chart.axis.ValueAxis;
import org.jfree.chart.plot.XYPlot;
import org.jfree.chart.renderer.xy.XYLineAndShapeRenderer;
import org.jfree.data.xy.XYSeries;
import org.jfree.data.xy.XYSeriesCollection;

/** A panel of lines over the iterations. */
final class Plot {
  private static final int WIDTH = 480;
  private static final int HEIGHT = 320;
  private static final List<Color> COLOURS =
      List.of(new Color(0x1F63B5), new Color(0xD9730D), new Color(0x2B8A57), new Color(0x8E44AD));

  private final XYSeriesCollection lines = new XYSeriesCollection();
  private final XYLineAndShapeRenderer renderer = new XYLineAndShapeRenderer(true, false);
  private final JFreeChart chart;

  Plot(String title, String quantity, boolean logarithmic) {
    NumberAxis iterations = new NumberAxis("iteration");
    iterations.setStandardTickUnits(NumberAxis.createIntegerTickUnits());
    ValueAxis values = logarithmic ? new LogAxis(quantity) : new NumberAxis(quantity);
    values.setStandardTickUnits(NumberAxis.createIntegerTickUnits());
    renderer.setDrawSeriesLineAsPath(true);
    chart =
        new JFreeChart(
            title,
            new Font(Font.SANS_SERIF, Font.BOLD, 14),
            new XYPlot(lines, iterations, values, renderer),
            true);
    chart.setBackgroundPaint(Color.WHITE);
  }

  /** Adds a line from iteration 0. Of several with one label, the first stands in the legend. */
  void add(String label, int colour, boolean dashed, double[] values) {
    add(label, colour, dashed, 1.5f, values);
  }

  void add(String label, int colour, boolean dashed, float thickness, double[] values) {
    int index = lines.getSeriesCount();
    boolean first = lines.getSeriesIndex(label) < 0;
    XYSeries series = new XYSeries(first ? label : label + " #" + index);
    IntStream.range(0, values.length).forEach(k -> series.add(k, values[k]));
    lines.addSeries(series);
    renderer.setSeriesPaint(index, COLOURS.get(colour));
    renderer.setSeriesVisibleInLegend(index, first);
    renderer.setSeriesStroke(
        index,
        new BasicStroke(
            thickness,
            BasicStroke.CAP_BUTT,
            BasicStroke.JOIN_ROUND,
            1,
            dashed ? new float[] {5, 4} : null,
            0));
  }

  /** Writes the panels, two to a row, as a PNG. */
  static void write(List<Plot> panels, Path file) throws IOException {
    BufferedImage image =
        new BufferedImage(2 * WIDTH, (panels.size() + 1) / 2 * HEIGHT, BufferedImage.TYPE_INT_RGB);
    Graphics2D canvas = image.createGraphics();
    for (int k = 0; k < panels.size(); k++) {
      int row = k / 2;
      panels
          .get(k)
          .chart
          .draw(canvas, new Rectangle2D.Double(k % 2 * WIDTH, row * HEIGHT, WIDTH, HEIGHT));
    }
    canvas.dispose();
    ImageIO.write(image, "png", file.toFile());
    System.out.println("\nWrote " + file);
  }
}
