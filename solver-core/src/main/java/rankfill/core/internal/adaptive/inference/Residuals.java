package rankfill.core.internal.adaptive.inference;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.loss.Loss;

/**
 * Tells a half step how to turn the values into residuals, and which loss to apply to those.
 *
 * @param side the side that moves
 * @param level subtracted from a mapped value, before it is divided by {@code unit}
 * @param meanWeight every entry's weight is divided by it
 * @param loss null for the squared loss
 * @param counted whether to keep a histogram of them
 */
public record Residuals(
    Side side,
    ValueMap values,
    double level,
    double unit,
    double meanWeight,
    @Nullable Loss loss,
    boolean counted)
    implements Serializable {}
