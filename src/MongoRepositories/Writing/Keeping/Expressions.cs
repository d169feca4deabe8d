using MongoDB.Bson;

namespace MongoRepositories.Writing;

/// <summary>Spells the aggregation expressions that a merge is made of.</summary>
internal static class Expressions
{
    /// <summary>No value: an element that is given this is left out.</summary>
    public const string Missing = "$$REMOVE";

    public static BsonDocument Call(string name, params IEnumerable<BsonValue> arguments) => new(name, new BsonArray(arguments));

    public static BsonDocument If(BsonValue test, BsonValue then, BsonValue otherwise) => Call("$cond", test, then, otherwise);

    public static BsonDocument Equal(BsonValue one, BsonValue other) => Call("$eq", one, other);

    public static BsonDocument At(BsonValue array, BsonValue index) => Call("$arrayElemAt", array, index);

    public static BsonDocument Is(string type, BsonValue value) => Equal(Call("$type", value), type);

    public static BsonDocument Let(BsonDocument variables, BsonValue body) =>
        new("$let", new BsonDocument { ["vars"] = variables, ["in"] = body });

    public static BsonDocument Map(BsonValue input, string variable, BsonValue body) =>
        new("$map", new BsonDocument { ["input"] = input, ["as"] = variable, ["in"] = body });

    public static BsonDocument Indexes(BsonValue array) => Call("$range", 0, Call("$size", array));

    /// <summary>An object without the elements of these names.</summary>
    public static BsonDocument Without(BsonValue value, BsonValue names)
    {
        var isOther = Call("$not", Call("$in", "$$this.k", names));
        var others = new BsonDocument { ["input"] = Call("$objectToArray", value), ["cond"] = isOther };
        return Call("$arrayToObject", new BsonDocument("$filter", others));
    }
}
