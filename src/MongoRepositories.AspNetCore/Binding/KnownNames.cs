namespace MongoRepositories.AspNetCore;

/// <summary>The query parameters that one endpoint accepts.</summary>
/// <param name="bound">Those that this package's parameters read.</param>
/// <param name="alternatives">Those that they read only if the application has no use of its own for them.</param>
/// <param name="others">Those that ASP.NET Core binds for the handler.</param>
/// <param name="ignored">The application's <see cref="MongoWebOptions.IgnoredParameters"/>.</param>
internal sealed class KnownNames(string[] bound, string[] alternatives, string[] others, ICollection<string> ignored)
{
    // Added by campaigns, advertisers, mail services, cache busters and API versioning. None could be meant as a filter.
    private static readonly string[] Harmless =
    [
        "_", "api-version", "fbclid", "gclid", "gclsrc", "dclid", "gbraid", "wbraid", "gad_source", "gad_campaignid", "srsltid", "msclkid",
        "ttclid", "twclid", "yclid", "igshid", "li_fat_id", "mc_cid", "mc_eid", "mkt_tok", "_ga", "_gl", "_hsenc", "_hsmi",
    ];

    // Where a route reads such a name itself, another one may be a misspelling of it.
    private readonly bool _ignoresCampaigns = !bound.Concat(others).Any(name => name.StartsWith("utm", StringComparison.OrdinalIgnoreCase));

    public IReadOnlyList<string> Bound => bound;

    public bool Accepts(string key) => IsTaken(key)
        || alternatives.Any(name => QueryText.Gives(key, name))
        || Harmless.Any(name => QueryText.IsNamed(key, name))
        || (_ignoresCampaigns && Covers("utm_*", key));

    /// <summary>Whether a parameter of the handler is bound from it. MVC binds the parts of a model from range.from and ids[0].</summary>
    public bool IsBound(string key) => bound.Any(name => QueryText.Gives(key, name))
        || others.Any(name => key.StartsWith(name, StringComparison.OrdinalIgnoreCase)
            && (key.Length == name.Length || key[name.Length] is '.' or '['));

    /// <summary>Whether it is bound, or left to the application's own code.</summary>
    public bool IsTaken(string key) => IsBound(key) || ignored.Any(name => Covers(name, key));

    private static bool Covers(string pattern, string key) => pattern.EndsWith('*')
        ? key.StartsWith(pattern[..^1], StringComparison.OrdinalIgnoreCase)
        : QueryText.Gives(key, pattern);
}
