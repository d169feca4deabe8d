using System.Reflection;
using MongoDB.Bson;
using MongoRepositories.Execution;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;

namespace MongoRepositories.Queries;

/// <summary>Works out, once, what a method asks for.</summary>
internal sealed class MethodPlanner(MethodSignature signature, EntityModel entity, List<string> problems)
{
    /// <summary>Whether an attribute says what the method does.</summary>
    public static bool IsDeclared(MethodInfo method) => method.IsDefined(typeof(DeriveAttribute));

    /// <summary>Null, with problems added, if the method is wrong. A generic definition is only checked.</summary>
    public MethodPlan? Plan()
    {
        var name = signature.Method.GetCustomAttribute<DeriveAttribute>() is { } derive ? derive.Name ?? "" : signature.Method.Name;
        var analysis = MethodAnalyzer.Analyze(signature.ToView(name), entity.Codec);
        problems.AddRange(analysis.Problems.Select(problem => $"{signature}: {problem.Message}"));
        if (analysis.Method is not { } method || signature.Method.IsGenericMethodDefinition)
        {
            return null;
        }

        var binder = new QueryBinder(signature, method, Condition.Of(method.Branches, entity.Document, signature)) { Sort = SortOf(method) };
        if (method.Result.Item is not { } item)
        {
            return new OutcomePlan(binder);
        }

        var row = ReflectedType.Of(item);
        return EntityRows.For(row, entity) is { } rows ? Reflect.Create<MethodPlan>(typeof(RowsPlan<>), [row], binder, rows) : null;
    }

    private BsonDocument? SortOf(QueryMethod method)
    {
        var keys = new BsonDocument();
        foreach (var order in method.Orders)
        {
            Sorts.Add(keys, FieldPath.Of(entity.Document, order.Path), order.Descending);
        }

        return keys.ElementCount == 0 ? null : keys;
    }
}
