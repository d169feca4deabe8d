using System.Runtime.CompilerServices;
using MongoDB.Bson;
using MongoRepositories.Entities;

namespace MongoRepositories.UnitTests.Mapping;

public class OtherIdFormsTests
{
    [Test]
    public void Past_the_limit_only_the_oldest_ids_whose_entities_are_gone_are_forgotten()
    {
        var (forms, inUse) = (new OtherIdForms(), new object());
        forms.Add(-2, "in use", inUse);
        AddWithoutKeeping(forms);
        GC.Collect();

        for (var id = 0; id < OtherIdForms.AlwaysKept; id++)
        {
            forms.Add(id, "recent", inUse);
        }

        Assert.That(forms.Of(-1), Is.Empty);
        Assert.That(forms.Of(-2).Concat(forms.Of(0)), Is.EqualTo(new BsonValue[] { "in use", "recent" }));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void AddWithoutKeeping(OtherIdForms forms) => forms.Add(-1, "gone", new object());
}
