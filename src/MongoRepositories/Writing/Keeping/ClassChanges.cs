using MongoDB.Bson;
using MongoRepositories.Mapping;
using static MongoRepositories.Writing.Expressions;

namespace MongoRepositories.Writing;

/// <summary>Lets a merge see that a stored object is of another class than the written one. A class is its index in the family.</summary>
internal static class ClassChanges
{
    public static int IndexOf(DocumentModel model, DocumentModel declared) => declared.Family.Models.ToList().IndexOf(model);

    /// <summary>The class that a stored object would be read as. An unknown marker means the declared class.</summary>
    public static BsonDocument StoredClass(DocumentModel declared, string stored)
    {
        var marker = $"{stored}.{declared.Family.MarkerElement}";
        var name = If(Is("array", marker), At(marker, -1), marker);
        var text = If(Is("string", "$$name"), "$$name", "");
        var tests = declared.Family.Models
            .SelectMany((model, index) => model.Family.Claims.Values.Select(value => (Value: value, Index: index)))
            .OrderBy(claim => claim.Value.IsBsonRegularExpression)
            .Select(claim => new BsonDocument
            {
                ["case"] = claim.Value is BsonRegularExpression pattern
                    ? new BsonDocument("$regexMatch", new BsonDocument { ["input"] = text, ["regex"] = pattern })
                    : Equal("$$name", Pipelines.Literal(claim.Value)),
                ["then"] = claim.Index,
            });
        var choice = new BsonDocument { ["branches"] = new BsonArray(tests), ["default"] = IndexOf(declared, declared) };
        return Let(new("name", name), new BsonDocument("$switch", choice));
    }

    /// <summary>The marker of the stored class, and its elements that the written class does not have. None if they are the same.</summary>
    public static BsonDocument Leftovers(DocumentModel declared, string storedClass, string writtenClass)
    {
        var models = declared.Family.Models;
        var names = new BsonArray(models.Select(model => new BsonArray(model.Members.SelectMany(member => member.StoredNames))));

        // An abstract class has the index -1, which is the last item to the server.
        var table = Pipelines.Literal(names.Add(new BsonArray()));
        var markers = Pipelines.Literal(new BsonArray(models.Select(model => model.Marker.Element).Distinct()));
        var members = Call("$setDifference", At(table, storedClass), At(table, writtenClass));
        return If(Equal(storedClass, writtenClass), new BsonArray(), Call("$concatArrays", markers, members));
    }
}
