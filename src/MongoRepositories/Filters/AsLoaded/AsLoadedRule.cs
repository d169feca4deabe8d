namespace MongoRepositories.Filters;

/// <summary>A rule of <c>MatchAsLoaded()</c>. JSON is left alone, as it is how a caller asks about what is stored.</summary>
internal abstract class AsLoadedRule : FilterRule
{
    public sealed override bool AppliesToItems => true;

    public sealed override bool AppliesTo(FilterOrigin origin) =>
        origin is FilterOrigin.Generated or FilterOrigin.Lambda or FilterOrigin.Builder;
}
