using System.Reflection;
using MongoDB.Bson;
using MongoDB.Driver;
using MongoRepositories.Mapping;

namespace MongoRepositories.Template;

/// <summary>Renders a collection's validator with the mapping. The driver would go by a class map of its own.</summary>
internal sealed partial class MongoTemplate
{
    private static void CheckSchema(BsonValue schema, FieldScope fields)
    {
        foreach (var part in schema as BsonArray ?? [])
        {
            CheckSchema(part, fields);
        }

        foreach (var keyword in schema as BsonDocument ?? [])
        {
            switch (keyword)
            {
                case { Name: "required", Value: BsonArray names }:
                    names.ToList().ForEach(name => PropertyNameRule.Check($"{name}", fields, "validator"));
                    break;
                case { Name: "properties", Value: BsonDocument properties }:
                    properties.Names.ToList().ForEach(name => PropertyNameRule.Check(name, fields, "validator"));
                    properties.ToList().ForEach(property => CheckSchema(property.Value, fields.Inside(property.Name)));
                    break;
                case { Name: "$jsonSchema" or "$and" or "$or" or "items" or "allOf" or "anyOf" or "oneOf" }:
                    CheckSchema(keyword.Value, fields);
                    break;
            }
        }
    }

    private CreateCollectionOptions? WithMappedValidator(CreateCollectionOptions? options)
    {
        if (options?.GetType().GenericTypeArguments is not [{ IsValueType: false } type] || Reflect.IsFramework(type)
            || type.IsAssignableTo(typeof(BsonValue)))
        {
            return options;
        }

        return (CreateCollectionOptions?)typeof(MongoTemplate)
            .GetMethod(nameof(WithValidatorOf), BindingFlags.NonPublic | BindingFlags.Instance)!
            .MakeGenericMethod(type)
            .Invoke(this, BindingFlags.DoNotWrapExceptions, null, [options], null);
    }

    private CreateCollectionOptions<T> WithValidatorOf<T>(CreateCollectionOptions<T> options)
        where T : class
    {
        // A caller who has chosen a serializer has said how the documents are stored.
        if (options is not { Validator: { } validator, DocumentSerializer: null, SerializerRegistry: null })
        {
            return options;
        }

        var (filter, origin) = Entity<T>().Render(validator);
        CheckSchema(filter, new(FieldPath.Root(Entity<T>().Document)));
        var copy = Copied(options, new CreateCollectionOptions<T>());
        (copy.Validator, copy.DocumentSerializer) = (Entity<T>().Rewriter.Filter(filter, origin), GetSerializer<T>());
        return copy;
    }
}
