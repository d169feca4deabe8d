using MongoDB.Bson;
using MongoDB.Driver;
using MongoRepositories.Grammar;
using MongoRepositories.Grammar.Json;
using MongoRepositories.Mapping;

namespace MongoRepositories.Queries;

/// <summary>Works out, once, what a method asks for.</summary>
internal sealed class MethodPlanner(MethodSignature signature, EntityModel entity, List<string> problems)
{
    /// <summary>Null, with problems added, if the method is wrong. A generic definition is only checked.</summary>
    public MethodPlan? Plan()
    {
        var before = problems.Count;
        var declared = DeclaredCompiler.Read(signature);
        declared.Problems.ForEach(problem => Refuse(problem.Message));
        var plan = declared.Problems.Count == 0 && Analyze(declared) is { } method ? Plan(method, declared) : null;
        return problems.Count == before ? plan : null;
    }

    private void Refuse(string problem) => problems.Add($"{signature}: {problem}");

    private QueryMethod? Analyze(DeclaredMethod declared)
    {
        var name = signature.Declared<DeriveAttribute>() is { } derive ? derive.Name ?? "" : signature.Method.Name;
        var analysis = MethodAnalyzer.Analyze(declared.Describe(signature.ToView(name)), entity.Codec);
        analysis.Problems
            .Select(problem => problem.Message + (problem.Kind == ProblemKind.UnknownProperty ? entity.Document.ConverterAdvice : ""))
            .Append(analysis.Method is null ? null : declared.ProblemWith(analysis.Method))
            .OfType<string>().ToList().ForEach(Refuse);
        foreach (var doubt in analysis.Doubts)
        {
            Warn(doubt);
        }

        return analysis.Method;
    }

    private void Warn(Doubt doubt)
    {
        var kind = doubt.Kind == DoubtKind.IgnoredSubject ? WarningKind.IgnoredSubject : WarningKind.DifferentItems;
        entity.Document.Mapping.Warnings.WarnOrRefuse(new(kind, $"{signature}: {doubt.Message}", signature.Acceptances), problems);
    }

    private MethodPlan? Plan(QueryMethod method, DeclaredMethod declared)
    {
        var warnings = new PipelineWarnings(signature, entity.Document, problems);
        var compiler = new DeclaredCompiler(signature, entity, Refuse, warnings);
        var near = method.Branches.SelectMany(branch => branch).FirstOrDefault(criterion => criterion.Keyword == Keyword.Near);
        var options = compiler.Options(method.Action);
        var lookups = method.Action is QueryAction.Delete or QueryAction.Update
            ? options with { ReadPreference = ReadPreference.Primary }
            : options;
        var branches = method.Branches.Select(branch => branch.Where(criterion => criterion != near).ToList());
        var filter = compiler.Compile(declared.Filter) is { } json
            ? new DeclaredCondition(json)
            : new ConditionPlanner(signature, lookups).Of(branches, entity.Document);
        var stages = declared.Stages?.Select(compiler.Compile).OfType<BsonTemplate>().ToList();
        var binder = new QueryBinder(signature, method, filter)
        {
            Origin = declared.Filter is null && stages is null ? FilterOrigin.Generated : FilterOrigin.Declared,
            Sort = SortOf(method, compiler.Compile(declared.Sort)),
            Options = options,
            Fields = compiler.Fields(declared.Fields),
            Update = compiler.Compile(declared.Update),
            ArrayFilters = [.. declared.ArrayFilters.Select(compiler.Compile).OfType<BsonTemplate>()],
            Near = near is null ? null : new(near, FieldPath.Of(entity.Document, near.Path), signature),
        };
        if (signature.Method.IsGenericMethodDefinition)
        {
            return null;
        }

        var row = method.Result.Item is { } item ? ReflectedType.Of(item) : null;
        var output = stages is null ? null : new AggregationOutput(declared.Pipeline, entity.Document, signature);
        warnings.CheckRow(output, row);
        binder = binder with
        {
            Pipeline = stages is null ? null : new(stages, output!, row is null ? null : ModelGraph.RowCodec(row, entity.Document)),
        };
        return row is null ? new OutcomePlan(binder) : RowsPlanFor(row, binder, output);
    }

    private MethodPlan? RowsPlanFor(Type content, QueryBinder binder, AggregationOutput? output)
    {
        var (method, factory) = (binder.Method, RowsFactory.For(content, entity, Refuse));
        var rows = output is not null ? factory.Aggregated(output)
            : method.Selected is { } selected ? factory.Values([.. selected.Cast<MemberModel>()], method.Distinct)
            : factory.Documents(arePartial: binder.Fields is not null);
        if (method.Action == QueryAction.Watch)
        {
            return rows is null ? null : Reflect.Create<MethodPlan>(typeof(WatchPlan<>), [content], binder, rows);
        }

        var row = method.Result.WithDistance ? typeof(GeoResult<>).MakeGenericType(content) : content;
        rows = rows is null || binder.Near is null ? rows : Reflect.Create<object>(typeof(NearRows<,>), [content, row], rows);
        return rows is null ? null : Reflect.Create<MethodPlan>(typeof(RowsPlan<>), [row], binder, rows);
    }

    private BsonDocument? SortOf(QueryMethod method, BsonTemplate? declared)
    {
        var keys = new BsonDocument();
        foreach (var order in method.Orders)
        {
            Sorts.Add(keys, FieldPath.Of(entity.Document, order.Path), order.Descending);
        }

        keys.Merge(declared?.Invoke(default).AsBsonDocument ?? [], overwriteExistingElements: true);
        return keys.ElementCount == 0 ? null : keys;
    }

    private sealed class DeclaredCondition(BsonTemplate filter) : Condition
    {
        public override ValueTask<BsonDocument> BindAsync(EntityStore store, object?[] arguments) =>
            new(filter(new(arguments, store.Call.Services)).AsBsonDocument);
    }
}
