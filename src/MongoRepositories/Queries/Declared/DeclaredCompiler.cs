using System.Reflection;
using MongoDB.Bson;
using MongoDB.Driver;
using MongoRepositories.Errors;
using MongoRepositories.Grammar;
using MongoRepositories.Grammar.Json;
using MongoRepositories.Mapping;

namespace MongoRepositories.Queries;

/// <summary>Compiles what the attributes of one method declare.</summary>
internal sealed class DeclaredCompiler(MethodSignature method, EntityModel entity, Action<string> refuse, PipelineWarnings warnings)
{
    private readonly QueryOptionsAttribute? _options = method.Declared<QueryOptionsAttribute>();

    // One for all the stages, as a later one may name a field that an earlier one computed.
    private StoredPaths Paths => field ??= new(entity.Document, _options?.AllowUnmappedFields == true);

    public static DeclaredMethod Read(MethodSignature method)
    {
        var query = method.Declared<QueryAttribute>();
        (bool? IsSet, QueryAction Action)[] flags =
            [(query?.Count, QueryAction.Count), (query?.Exists, QueryAction.Exists), (query?.Delete, QueryAction.Delete)];
        var declaration = new Declaration
        {
            Filter = query?.Filter,
            Fields = query?.Fields,
            Sort = query?.Sort,
            Flags = [.. flags.Where(flag => flag.IsSet == true).Select(flag => flag.Action)],
            Update = method.Declared<UpdateAttribute>() is { } update ? update.Update ?? "" : null,
            ArrayFilters = method.Declared<UpdateAttribute>()?.ArrayFilters ?? [],
            Stages = method.Declared<AggregationAttribute>() is { } aggregation ? aggregation.Stages ?? [] : null,
        };
        return new(declaration, [.. method.Parameters.Select(parameter => method.NameOf(parameter.Position))]);
    }

    public BsonTemplate? Compile(DeclaredJson? json)
    {
        if (json is null)
        {
            return null;
        }

        warnings.CheckUses(json);
        Paths.Warn = json.Root.HasInferredNames ? mistake => warnings.Add(json, mistake) : null;
        try
        {
            return new JsonTemplate(Paths, entity.Document.Mapping, SourceOf).Compile(json.Root);
        }
        catch (JsonException mistake)
        {
            refuse(json.Source.Describe(mistake.Message, mistake.Position));
            return null;
        }
    }

    /// <summary>The fields to fetch, with the type markers without which an object would load as its declared class.</summary>
    public BsonTemplate? Fields(DeclaredJson? json)
    {
        if (Compile(json) is not { } fields)
        {
            return null;
        }

        var markers = RoleMarker.MembersOf(json!.Root).SelectMany(field => Paths.MarkersAbove(field.Key)).ToList();
        return markers.Count == 0 ? fields : values => FieldSets.Including(fields(values).AsBsonDocument, markers) ?? [];
    }

    public QueryOptions Options(QueryAction action)
    {
        if (_options is not { } given)
        {
            return QueryOptions.None;
        }

        if (action is QueryAction.Update or QueryAction.Delete && (given.MaxTimeMilliseconds != 0 || given.ReadPreference is not null))
        {
            refuse("The driver has no MaxTimeMilliseconds or ReadPreference for an update or a delete. Remove it from [QueryOptions].");
        }

        if (action is QueryAction.Watch && (given.MaxTimeMilliseconds != 0 || given.Hint is not null || given.AllowDiskUse))
        {
            refuse("A watch has no MaxTimeMilliseconds, Hint or AllowDiskUse. Remove it from [QueryOptions].");
        }

        if (action is QueryAction.Update && (given.BatchSize != 0 || given.AllowDiskUse))
        {
            refuse("An update has no BatchSize or AllowDiskUse. Remove it from [QueryOptions].");
        }

        return new()
        {
            Collation = Parsed(nameof(given.Collation), given.Collation, CollationText.Expected, CollationText.Parse),
            Hint = Parsed<BsonValue>(nameof(given.Hint), given.Hint, "an index's name, or its keys such as { Lastname: 1 }", text =>
                text.TrimStart().StartsWith('{') ? IndexKeys(text) : text),
            ReadPreference = Parsed(nameof(given.ReadPreference), given.ReadPreference, "a mode such as secondaryPreferred", text =>
                new ReadPreference(Enum.Parse<ReadPreferenceMode>(char.IsLetter(text[0]) ? text : "", ignoreCase: true))),
            MaxTime = Positive(nameof(given.MaxTimeMilliseconds), given.MaxTimeMilliseconds) is { } time
                ? TimeSpan.FromMilliseconds(time)
                : null,
            BatchSize = Positive(nameof(given.BatchSize), given.BatchSize),
            Comment = given.Comment,
            AllowDiskUse = given.AllowDiskUse ? true : null,
        };
    }

    private BsonDocument IndexKeys(string json)
    {
        var paths = new StoredPaths(entity.Document, allowsLookalikes: true);
        return new(BsonDocument.Parse(json).Select(key => new BsonElement(paths.Resolve(key.Name, 0).Stored, key.Value)));
    }

    private int? Positive(string option, int value)
    {
        if (value < 0)
        {
            refuse($"In [QueryOptions], {option} is negative. Give a positive number, or leave it out.");
        }

        return value > 0 ? value : null;
    }

    private T? Parsed<T>(string option, string? text, string expected, Func<string, T> parse)
        where T : class
    {
        try
        {
            return text is null ? null : parse(string.IsNullOrWhiteSpace(text) ? throw new FormatException() : text);
        }
        catch (Exception error)
            when (error is FormatException or OverflowException or ArgumentException or InvalidCastException or InvalidOperationException
                or JsonException)
        {
            refuse($"In [QueryOptions], {option} cannot be {Wording.Quote(text!)}. Give {expected}.");
            return null;
        }
    }

    private PlaceholderSource SourceOf(JsonPlaceholder placeholder)
    {
        var registered = entity.Models.Values;
        var source = placeholder.Parameter is { } position
            ? new PlaceholderSource(
                method.ToString(), method.NameOf(position), method.TypeOf(position), values => values.Arguments[position])
            : registered.TryGetValue(placeholder.Name, out var value)
            ? new(method.ToString(), placeholder.Name, value.Type, values => value.Get(values.Services))
            : throw new JsonException(
                $"no value is registered as '{placeholder.Name}'."
                + $"{Spelling.DidYouMean(Spelling.Closest(placeholder.Name, registered.Keys))} Add it with AddQueryValue",
                placeholder.Position);
        source = placeholder.Members.Aggregate(source, (owner, name) => Member(owner, name, placeholder));

        // A collection that cannot be built, such as a LINQ result, can still be read.
        var stored = source.Type.ContainsGenericParameters || PlaceholderValue.IsPatternType(source.Type) ? typeof(string) : source.Type;
        return CollectionTypes.ItemOf(stored) is null && entity.Document.Mapping.CodecFor(stored).Problem is not null
            ? throw new JsonException(
                $"{placeholder.Source} is {stored.Display()}, which cannot be sent. Use another type, or add a converter",
                placeholder.Position)
            : source;
    }

    private static PlaceholderSource Member(PlaceholderSource owner, string name, JsonPlaceholder placeholder)
    {
        var readable = Reflect.MembersOf(Nullable.GetUnderlyingType(owner.Type) ?? owner.Type)
            .Where(one => one is FieldInfo { IsPublic: true }
                || (one is PropertyInfo { GetMethod.IsPublic: true } property && property.GetIndexParameters().Length == 0))
            .ToList();
        var member = readable.Find(one => one.Name == name)
            ?? readable.Find(one => one.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? throw new JsonException(
                $"{owner.Type.Display()} has no member '{name}'."
                + $"{Spelling.DidYouMean(Spelling.Closest(name, readable.Select(one => one.Name)))} Name a public property",
                placeholder.Position);
        var get = Reflect.Getter(member);
        return owner with { Type = Reflect.TypeOf(member), Get = values => get(owner.Required(values)) };
    }
}
