using System.Linq.Expressions;
using MongoDB.Bson;
using MongoDB.Driver.Linq;
using MongoRepositories.Errors;
using MongoRepositories.Filters;
using MongoRepositories.Grammar;
using MongoRepositories.Grammar.Json;
using MongoRepositories.Mapping;

namespace MongoRepositories.Entities;

/// <summary>Turns the options of an index attribute into a specification, and adds what is wrong with them to the problems.</summary>
internal sealed class IndexOptionsReader(MappingModel mapping, List<string> problems)
{
    public BsonDocument Read(string origin, BsonDocument keys, IndexOptionsAttribute options, bool isOptional, BsonDocument? partial)
    {
        if (options is { Sparse: true, IsPartial: true })
        {
            problems.Add($"{origin}: an index cannot be both sparse and partial. Put $exists in its PartialFilter instead.");
        }

        if (options.Name is "" or "*" or "_id_")
        {
            problems.Add($"{origin}: an index cannot be named '{options.Name}'. Give it another Name, or none.");
        }

        var collation = Collation(origin, options.Collation);
        return new BsonDocument
        {
            { "key", keys },
            { "name", options.Name ?? string.Join('_', keys.Select(key => $"{key.Name}_{key.Value}")) },
            { "unique", true, options.Unique },
            { "sparse", true, options.Sparse || (options.Unique && isOptional && partial is null) },
            { "partialFilterExpression", partial, partial is not null },
            { "collation", collation, collation is not null },
        };
    }

    // Its names are those of the class that declares the index, wherever that is embedded.
    public BsonDocument? PartialFilter(string origin, FieldPath parent, IndexOptionsAttribute index) =>
        index.PartialPredicate is { } predicate ? FromLambda(origin, parent, predicate) : FromJson(origin, parent, index.PartialFilter);

    private BsonDocument? FromLambda(string origin, FieldPath parent, LambdaExpression predicate)
    {
        try
        {
            return Below(parent, PartialPredicates.Render(predicate, parent.Codec.Leaf.Document!));
        }
        catch (Exception error) when (error is NotSupportedException or ExpressionNotSupportedException or ArgumentException)
        {
            problems.Add($"{origin}: its PartialFilter is wrong. {error.Message}");
            return null;
        }
    }

    private BsonDocument? FromJson(string origin, FieldPath parent, string? json)
    {
        var declared = new DeclaredMethod(new Declaration { Filter = json }, parameters: []);
        problems.AddRange(declared.Problems.Select(problem => $"{origin}: its PartialFilter is wrong. {problem.Message}"));
        try
        {
            var compiler = new JsonTemplate(
                new StoredPaths(parent.Codec.Leaf.Document!, allowsLookalikes: false),
                mapping,
                one => throw new JsonException("an index cannot have a placeholder. Write the value", one.Position));
            return declared.Filter is { } filter ? Below(parent, compiler.Compile(filter.Root)(default).AsBsonDocument) : null;
        }
        catch (JsonException mistake)
        {
            problems.Add($"{origin}: its PartialFilter is wrong. {declared.Filter!.Source.Describe(mistake.Message, mistake.Position)}");
            return null;
        }
    }

    private static BsonDocument Below(FieldPath parent, BsonDocument filter) => new(filter.Select(condition => condition switch
    {
        { Name: "$and" or "$or", Value: BsonArray parts } =>
            new BsonElement(condition.Name, new BsonArray(parts.Select(part => part is BsonDocument one ? Below(parent, one) : part))),
        _ => new(parent.Join(condition.Name), condition.Value),
    }));

    private BsonDocument? Collation(string origin, string? text)
    {
        try
        {
            return text is null ? null : CollationText.Parse(text).ToBsonDocument();
        }
        catch (Exception error)
            when (error is FormatException or OverflowException or ArgumentException or InvalidCastException or InvalidOperationException)
        {
            problems.Add($"{origin}: the Collation of its index cannot be {Wording.Quote(text!)}. Give {CollationText.Expected}.");
            return null;
        }
    }
}
