package rankfill.core;

import java.io.Serializable;

/**
 * How close a fit is to a strong stationary point: one whose two factors have the same nonzero
 * columns, none shorter than ν, and whose projected gradients vanish.
 *
 * @param consistent whether both factors have the same nonzero columns
 * @param smallestColumnNorm the least norm of a nonzero column; 0 if there is none
 * @param columnThreshold the paper's ν
 * @param rowGradientNorm Frobenius norm of the projected gradient in the row factor
 * @param columnGradientNorm the same for the column factor
 */
public record Stationarity(
    boolean consistent,
    double smallestColumnNorm,
    double columnThreshold,
    double rowGradientNorm,
    double columnGradientNorm)
    implements Serializable {}
