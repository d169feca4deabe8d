using System.Reflection;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using MongoRepositories.Errors;

namespace MongoRepositories;

/// <summary>One rule that an entity or a patch breaks.</summary>
public sealed class ValidationFailure
{
    private readonly PathStep[] _steps;

    internal ValidationFailure(int? index, PathStep[] steps, string message) => (Index, _steps, Message) = (index, steps, message);

    /// <summary>The position of the entity in a batch, or of the request in a bulk write; null in a call for one entity.</summary>
    public int? Index { get; }

    /// <summary>The member, such as <c>Lines[2].Quantity</c> or <c>Prices[EUR].Amount</c>; empty for the entity as a whole.</summary>
    public string Path => string.Concat(_steps.Select(step => step is PathStep.Member ? $".{step.Name}" : $"[{step.Name}]")).TrimStart('.');

    /// <summary>The message of the attribute or of <c>Validate</c>.</summary>
    public string Message { get; }

    /// <summary>The path with its index, as JSON spells it: <c>[0].lines[2].quantity</c>, or <c>$</c> for one whole entity.</summary>
    public string GetJsonPath(JsonSerializerOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        options.MakeReadOnly(populateMissingResolver: true);
        var path = new StringBuilder(Index is null ? "" : $"[{Index}]");
        foreach (var (depth, step) in _steps.Index())
        {
            var contract = step is PathStep.Member member && options.TryGetTypeInfo(member.Owner, out var known) ? known : null;

            // A converter writes this object, so the client does not see its members.
            if (depth > 0 && contract is { Kind: JsonTypeInfoKind.None })
            {
                break;
            }

            path.Append(step switch
            {
                PathStep.Member => $".{JsonName(step.Name, contract, options)}",
                PathStep.Key => $".{step.Name}",
                _ => $"[{step.Name}]",
            });
        }

        return path.Length == 0 ? InvalidPatchException.Root : path.ToString().TrimStart('.');
    }

    /// <summary>The index, the path and the message, on one line.</summary>
    public override string ToString()
    {
        var place = $"{(Index is null ? "" : $"Item {Index} ")}{Wording.OneLine(Path)}".TrimEnd();
        return $"{place}{(place.Length > 0 ? ": " : "")}{Message.ReplaceLineEndings(" ")}";
    }

    private static string JsonName(string member, JsonTypeInfo? contract, JsonSerializerOptions options) =>
        contract?.Properties.FirstOrDefault(property => (property.AttributeProvider as MemberInfo)?.Name == member)?.Name
        ?? options.PropertyNamingPolicy?.ConvertName(member)
        ?? member;
}
