package rankfill.internal.refresh;

import org.jspecify.annotations.Nullable;
import rankfill.internal.summary.TestSet;

/**
 * The entries of one run of {@code fit}, as a backend's handles.
 *
 * @param all the input, with the test file if a final fit takes that in too
 * @param test null if the model is not tested, like {@code drawn}
 */
public record FitEntries<E>(E all, E training, @Nullable E test, @Nullable TestSet drawn) {}
