using MongoRepositories.Errors;
using MongoRepositories.Grammar.Json;
using MongoRepositories.Mapping;

namespace MongoRepositories.Queries;

/// <summary>Warns of the fields that an aggregation reads although its stages do not give them. The server takes those for null.</summary>
internal sealed class PipelineWarnings(MethodSignature method, DocumentModel entity, List<string> problems)
{
    private readonly HashSet<string> _given = [];

    public void CheckUses(DeclaredJson stage)
    {
        foreach (var use in stage.Root.Notes?.Uses.Where(use => !new OutputField(use.Owner, entity).MayHave(use.Name)) ?? [])
        {
            Add(stage, new($"the stages before this one give no field '{use.Name}'. Keep it there, or correct the name", use.Position));
        }
    }

    public void CheckRow(AggregationOutput? output, Type? row)
    {
        if (output is not null && row is not null && output.UnfedMembers(ModelGraph.RowCodec(row, entity)).ToList() is [_, ..] members)
        {
            var names = string.Join(", ", members.Select(member => $"{row.Display()}.{member}"));
            Add($"The pipeline gives nothing for {names}. Add it to the stage that lists the fields, or remove the member.");
        }
    }

    public void Add(DeclaredJson stage, JsonException mistake) => Add(stage.Source.Describe(mistake.Message, mistake.Position));

    private void Add(string message)
    {
        if (_given.Add(message))
        {
            entity.Mapping.Warnings.WarnOrRefuse(new(WarningKind.PipelineField, $"{method}: {message}", method.Acceptances), problems);
        }
    }
}
