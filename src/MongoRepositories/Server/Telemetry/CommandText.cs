using MongoDB.Bson;

namespace MongoRepositories.Server;

/// <summary>Spells a command on one line, with its values or with only its shape.</summary>
internal static class CommandText
{
    private const int LongestLogged = 2000;

    public static string Of(Command command, bool showsValues)
    {
        var text = Spell(command, showsValues ? value => value : Shape);
        return text.Length > LongestLogged ? text[..LongestLogged] + "..." : text;
    }

    public static string Whole(Command command) => Spell(command, value => value);

    private static string Spell(Command command, Func<BsonValue, BsonValue> show)
    {
        var query = command.Query;
        return !query.IsFind ? show(new BsonArray(query.ToPipeline())).ToJson() : new BsonDocument
        {
            { "filter", () => show(query.Filter), command.Name != "insert" },
            { "update", () => show(new BsonDocument("u", command.Update))["u"], command.Update is not null },
            { "projection", () => show(query.Projection!), query.Projection is not null },
            { "sort", query.Sort, query.Sort is not null },
            { "skip", query.Skip, query.Skip > 0 },
            { "limit", query.Limit, query.Limit is not null },
        }.ToJson();
    }

    private static BsonValue Shape(BsonValue value) => value switch
    {
        BsonDocument fields => new BsonDocument { AllowDuplicateNames = true }
            .AddRange(fields.Select(field => new BsonElement(field.Name, Shape(field)))),
        BsonArray items => new BsonArray(items.Select(Shape).Where((item, index) => index == 0 || item != "?")),
        _ => "?",
    };

    // A document that is a value goes whole, as its keys can be data too: those of a dictionary are.
    private static BsonValue Shape(BsonElement field) => field switch
    {
        { Name: "$eq" or "$ne" or "$in" or "$nin" or "$all" or "$each" or "$literal" or "$geometry" } => "?",
        { Name: not ['$', ..], Value: BsonDocument inner } when inner.Names.FirstOrDefault() is not ['$', ..] => "?",
        { Name: not ['$', ..], Value: BsonArray items } when !items.All(IsOperator) => "?",
        _ => Shape(field.Value),
    };

    private static bool IsOperator(BsonValue item) => item is BsonDocument { ElementCount: 1 } one && one.GetElement(0).Name is ['$', ..];
}
