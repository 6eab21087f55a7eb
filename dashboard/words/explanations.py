"""A few plain lines for each screen, with the formula and its source behind them."""

from typing import NamedTuple


class Explanation(NamedTuple):
    text: str
    formula: tuple[str, ...] = ()
    source: str = ""


BENTON = "Guttman (1945); Benton (2013), An empirical assessment of Guttman's Lambda 4 reliability coefficient."
RAYKOV = "Raykov (2004), Structural Equation Modeling, 11, 342–356."
BINARY = "Raykov, Dimitrov and Asparouhov (2010), Evaluation of scale reliability with binary measures."
PROCTOR = (
    "Proctor's note on the reliability of Guttman scale scores, on the model of Proctor (1970), Psychometrika, 35."
)

EXPLANATIONS = {
    "compare": Explanation(
        "Reliability is the share of the sum score's variance that is not error, and the coefficients estimate it in "
        "different ways. Judge a revision by the interval of its change: the intervals before and after can overlap "
        "even when the change is real.",
        (
            "Each estimate comes with every person's influence u on it, and SE = ‖u‖.",
            "Both scales are fitted on the same people, so SE(change) = ‖u(revised) − u(baseline)‖.",
            "L4 is the best of many splits, which flatters it. So its interval reaches down to what a split achieves "
            "on people who played no part in choosing it.",
        ),
        "The delta method, which here assumes no distribution, and Satterthwaite's degrees of freedom.",
    ),
    "threshold": Explanation(
        "A minimum-effect test asks whether the whole interval clears a value that matters, such as 0.70.",
        ("p is one-sided, and below (1 − confidence) / 2 exactly when the interval lies above the threshold.",),
        BINARY,
    ),
    "items": Explanation(
        "Each Δ is what switching that one item would do now: dropping it if it is in, adding it back if it is out. "
        "Bold changes are more than chance.",
        (
            "Item-rest r is the item's correlation with the sum of the other kept items, after reversal.",
            "The loading is the item's standardised loading in the one-factor model behind ω.",
            "Each Δ comes from a full refit. Its interval uses paired influences, under every interval method.",
        ),
    ),
    "history": Explanation(
        "Every change is a step, and none is lost when you go back. Pin a step to measure changes from it. The "
        "baseline is always reverse-scored and weighted as the current step is: putting the scoring right is a "
        "correction, not a gain."
    ),
    "versions": Explanation("Compare any two steps just as they were, scoring included, on the same people."),
    "scales": Explanation("Click a scale to work on it: see its items, switch some off, and watch what that does."),
    "groups": Explanation(
        "Reliability depends on who is measured: it is lower in a group whose members are more alike.",
        (
            "Groups that share no people have SE(difference)² = SE(first)² + SE(second)².",
            "Groups that share clusters are paired.",
        ),
    ),
    "best_split": Explanation(
        "Any split of the items into halves gives a lower bound on reliability. Alpha is the average of the equal "
        "splits; L4 is the best split of all.",
        ("Split-half coefficient = 4 × cov(half 1, half 2) / var(total).",),
        BENTON,
    ),
    "own_split": Explanation(
        "Move items between the halves and see that split's value. Can you reach L4? Your split joins the report.",
        (
            "With c the covariance of the halves, V the total variance, and p one half's share of the items:",
            "Guttman = 4c / V.   Raju = c / (p (1 − p) V).   Angoff-Feldt = 4c / (V − (V₁ − V₂)² / V).",
        ),
        BENTON,
    ),
    "searches": Explanation(
        "Splits double in number with each item, so programs search rather than try them all. Here is what each way "
        "of searching finds on your data, with halves of any size.",
        (
            "“Improve” makes the best swap or single move until none helps. Callender-Osburn builds the halves pair by "
            "pair. Tabu search also takes bad moves, to get out of a dead end.",
        ),
        BENTON,
    ),
    "bias": Explanation(
        "The best of many splits profits from chance, the more so with few people and many items. Verhelst's "
        "correction follows L4 through ever larger subsamples, on to an infinite one. “On other people” is what a "
        "best split achieves on those who had no part in choosing it.",
        ("Mean L4 = corrected + slope / √n. The critical sample size is the n at which slope / √n falls to 0.01.",),
        f"Verhelst (2000), as applied in: {BENTON}",
    ),
    "classical": Explanation(
        "Alpha equals reliability if all items carry the same true score and their errors are unrelated. The standard "
        "error of measurement says how far a person's sum score typically lies from their true score.",
        (
            "α = k / (k − 1) × (1 − Σ item variances / variance of the sum).   SEM = SD × √(1 − reliability).",
            "Spearman-Brown = m ρ / (1 + (m − 1) ρ), for a test m times as long with items like the present ones.",
        ),
        "Cronbach (1951); Guttman (1945).",
    ),
    "factor": Explanation(
        "Omega comes from this model: each item is its loading times one common factor, plus error. If the model fits "
        "badly, omega is in doubt too.",
        (
            "ω = (Σ w b)² / ((Σ w b)² + w′Θw), with loadings b, weights w and error covariances Θ.",
            "θ* = θ / (Σ b)² and V = Σ θ*, so ω = 1 / (1 + V); the model-based interval is 1 / (1 + V ± z SE(V)).",
            "χ² assumes normal items, and is only a rough guide for items with few scores.",
        ),
        RAYKOV,
    ),
    "weights": Explanation(
        "Weights define the score for every coefficient. Parcels are sums of items that stand in for them in the "
        "factor model, so they affect ω alone; give items the same number to put them in one parcel.",
        ("The weights of maximal reliability are Θ⁻¹b: each loading over its error variance.",),
        RAYKOV,
    ),
    "irt": Explanation(
        "Each item's score rises with the trait along an S-shaped curve. IRT reliability follows from those curves. "
        "A well-known approximation to it (Raykov and others, 2010) runs high, as it takes the items' true scores to "
        "correlate perfectly.",
        (
            "P(pass) = 1 / (1 + exp(−1.702 a (θ − b))); an ordered item has one b for each step between its scores.",
            "With guessing, P(right) = g + (1 − g) P(pass), where g is the same for all the questions.",
            "Exact: Var T(θ) / (Var T(θ) + Σ E Var(item | θ)), where T(θ) is the expected sum score.",
            "2010: (Σ true SD)² / ((Σ true SD)² + Σ error variance), from a curve fit that fails for flat, extreme, "
            "negative or very steep items.",
            "Marginal reliability is about the estimate of θ, not the sum: the mean of information / "
            "(information + 1).",
        ),
        BINARY,
    ),
    "guttman": Explanation(
        "In a perfect Guttman scale, whoever passes an item passes all easier ones. Proctor's model adds one error "
        "rate. Its reliabilities are about a person's type, not about the sum score.",
        (
            "SR is the squared correlation of the most probable type with the true type.",
            "FR = (1 − 2α)² / (1 − 4α (1 − α) (K − 1) / (K + 2)), for K items with error rate α.",
        ),
        PROCTOR,
    ),
    "known": Explanation(
        "Reliability from parameters that you already have, with no data. The values shown at first are "
        "published examples.",
        ("Part the items with commas. Give an ordered item's thresholds with spaces between them.",),
        f"{BINARY} {PROCTOR}",
    ),
    "answers": Explanation("How each item was answered, as read from the file and before any reversal."),
    "correlations": Explanation(
        "Correlations of the kept items, after reversal. Blocks of strong colour suggest several dimensions; a red "
        "stripe, an item that needs reversing."
    ),
    "paste": Explanation(
        "Paste cells from a spreadsheet: item scores with a row for each person, or a covariance or correlation "
        "matrix, full or lower triangle."
    ),
    "simulator": Explanation(
        "Make up a population whose reliability is known, draw people from it, and see how near each coefficient comes."
    ),
    "sampling": Explanation(
        "Each line is one new sample's interval. An interval can be right about its own coefficient and still miss the "
        "true reliability, if that coefficient's assumptions fail."
    ),
    "write_up": Explanation("In APA style. What you copy keeps its italics and rules when pasted into Word."),
    "contents": Explanation("The report always starts with the paragraph and its table, and ends with the settings."),
    "images": Explanation("Choose plots and a format, then press the save button at a plot's top right corner."),
}
