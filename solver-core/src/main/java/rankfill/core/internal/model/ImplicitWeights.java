package rankfill.core.internal.model;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * What a fit of implicit feedback chose. The components' names are keys of the model folder's
 * metadata. The two scales give a new user with c entries the weights that the fit would have
 * given.
 *
 * @param ridge λ
 * @param tilt an item's features are stored multiplied by its count to this power, over the mean of
 *     that
 * @param blend the neighbour term's share γ in a list's score; 0 if there is none
 * @param unobservedScale times c^½, the user's weight of unobserved cells
 * @param ridgeScale times λ and c^¾, the user's ridge
 * @param histories whether the model holds its users' items. Format 2 lacks this key, and holds
 *     them if the blend is above 0
 */
public record ImplicitWeights(
    double ridge,
    double tilt,
    double blend,
    double unobservedScale,
    double ridgeScale,
    @Nullable Boolean histories)
    implements Serializable {}
