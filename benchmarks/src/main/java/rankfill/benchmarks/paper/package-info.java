/** Internal: the experiments of Li, Bian and Toh, and reconstructions of their baselines. */
@NullMarked
package rankfill.benchmarks.paper;

import org.jspecify.annotations.NullMarked;
