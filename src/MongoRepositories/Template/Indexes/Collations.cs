using MongoDB.Bson;

namespace MongoRepositories.Template;

/// <summary>Compares collations. The server lists one with every option filled in, and a declaration gives only some.</summary>
internal static class Collations
{
    public static BsonDocument Simple => new("locale", "simple");

    /// <summary>The collation in a listed index or in a collection's options, where none means the comparison of bytes.</summary>
    public static BsonDocument Of(BsonDocument listed) => listed.GetValue("collation", Simple).AsBsonDocument;

    public static bool IsSimple(BsonDocument collation) => collation["locale"] == "simple";

    public static bool AreSame(BsonDocument listed, BsonDocument wanted)
    {
        var defaults = DefaultsOf(wanted["locale"].AsString);
        return defaults.Names.Union(wanted.Names).Where(option => option != "version")
            .All(option => ValueOf(listed, option).CompareTo(ValueOf(wanted, option)) == 0);

        BsonValue ValueOf(BsonDocument collation, string option) => collation.GetValue(option, defaults.GetValue(option, BsonNull.Value));
    }

    // The default of "normalization" differs among dozens of locales, so it is compared only where it is given.
    private static BsonDocument DefaultsOf(string locale)
    {
        var language = locale.Split('_', '@')[0];
        return new()
        {
            { "strength", 3 },
            { "caseLevel", false },
            { "numericOrdering", false },
            { "maxVariable", "punct" },
            { "caseFirst", language is "da" or "mt" ? "upper" : "off" },
            { "alternate", language is "th" ? "shifted" : "non-ignorable" },
            { "backwards", locale is "fr_CA" },
        };
    }
}
