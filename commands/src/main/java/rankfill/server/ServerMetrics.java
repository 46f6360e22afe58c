package rankfill.server;

import io.prometheus.metrics.core.metrics.Counter;
import io.prometheus.metrics.core.metrics.GaugeWithCallback;
import io.prometheus.metrics.core.metrics.Histogram;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.function.DoubleSupplier;

/** What {@code /metrics} tells an operator, in Prometheus's text format. */
final class ServerMetrics {
  static final String CONTENT_TYPE = PrometheusTextFormatWriter.CONTENT_TYPE;

  private static final double[] LATENCY_BUCKETS = {
    0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 5
  };

  private final PrometheusRegistry registry = new PrometheusRegistry();
  private final Counter requests =
      counter("rankfill_requests_total", "Requests answered.", "method", "path", "status");
  private final Histogram latency =
      Histogram.builder()
          .name("rankfill_request_duration_seconds")
          .help("The time from a request's first byte until its reply was ready.")
          .labelNames("method", "path")
          .classicOnly()
          .classicUpperBounds(LATENCY_BUCKETS)
          .withoutExemplars()
          .register(registry);

  final Counter fallbacks =
      counter("rankfill_fallbacks_total", "Lists for someone of whom the model knew nothing.");
  final Counter reloads =
      counter("rankfill_reloads_total", "Times that a new model or exclusions were taken up.");
  final Counter failedReloads =
      counter("rankfill_failed_reloads_total", "Attempts at a reload that failed.");

  private Counter counter(String name, String help, String... labels) {
    return Counter.builder()
        .name(name)
        .help(help)
        .labelNames(labels)
        .withoutExemplars()
        .register(registry);
  }

  /** Adds a figure that is looked up whenever the metrics are read. */
  void gauge(String name, String help, DoubleSupplier value) {
    GaugeWithCallback.builder()
        .name(name)
        .help(help)
        .callback(report -> report.call(value.getAsDouble()))
        .register(registry);
  }

  /** Counts a request. The labels must come from a fixed set, since each value is kept for good. */
  void count(String method, String path, int status, double seconds) {
    requests.labelValues(method, path, Integer.toString(status)).inc();
    latency.labelValues(method, path).observe(seconds);
  }

  byte[] text() {
    ByteArrayOutputStream text = new ByteArrayOutputStream();
    try {
      PrometheusTextFormatWriter.create().write(text, registry.scrape());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toByteArray();
  }
}
