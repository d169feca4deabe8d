using System.Text;
using MongoRepositories.Mapping;

namespace MongoRepositories.Checking;

/// <summary>The elements that one class expects in its documents.</summary>
internal sealed class ClassLayout
{
    private readonly (string Element, MemberModel Member)[] _elements;
    private readonly Dictionary<string, MemberModel> _byElement;
    private readonly ElementNames _names;

    public ClassLayout(DocumentModel model)
    {
        _elements = [.. model.Members.SelectMany(member => member.StoredNames, (member, name) => (name, member))];
        _byElement = _elements.ToDictionary();
        _names = new([.. _elements.Select(one => (one.Element, one.Member.Name))]);
        Members = [.. model.Members.Select(member => Expect(member, model.InitialValues))];
    }

    public IReadOnlyList<ExpectedMember> Members { get; }

    public MemberModel? MemberAt(string element) => _byElement.GetValueOrDefault(element);

    /// <summary>The member whose element differs from this one only in its naming style.</summary>
    public MemberModel? MemberNear(string element) =>
        _names.NearMiss(Encoding.UTF8.GetBytes(element)) is { } index ? _elements[index].Member : null;

    private static ExpectedMember Expect(MemberModel member, InitialValues initial)
    {
        var mayBeLeftOut = member.Has<TextScoreAttribute>() || AuditedUsers.HoldsStruct(member)
            || member.DriverMap is { IgnoreIfDefault: true } or { ShouldSerializeMethod: not null };
        if (mayBeLeftOut)
        {
            return new(member, IfMissing: null, IfNull: null);
        }

        var isPlainStruct = member.Type.IsValueType && Nullable.GetUnderlyingType(member.Type) is null;
        var hasValue = isPlainStruct || initial.HasValue(member) || member.DriverMap is { IsDefaultValueSpecified: true };
        var loadsAsNull = !isPlainStruct && InitialValues.IsNeverNull(member) ? Advice.MissingObject : null;
        return new(member, hasValue ? Advice.MissingValue : loadsAsNull, initial.OutlastsNull(member) ? Advice.MissingValue : loadsAsNull);
    }
}

/// <summary>A member, with the advice for a document that lacks it or has null for it. No advice means that this is in order.</summary>
internal sealed record ExpectedMember(MemberModel Member, string? IfMissing, string? IfNull);
