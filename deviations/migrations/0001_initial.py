import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('market', '0001_initial'),
    ]

    operations = [
        migrations.CreateModel(
            name='Conciliation',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('code', models.CharField(db_index=True, help_text='DES-2027-01 or DES-2027-01-31.', max_length=20)),
                ('first_day', models.DateField()),
                ('last_day', models.DateField()),
                ('started_by', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('started_at', models.DateTimeField()),
                ('job', models.OneToOneField(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.job')),
                ('finished_at', models.DateTimeField(null=True)),
                ('revision', models.PositiveBigIntegerField(default=0, help_text='The last one that it saw.')),
                ('price_day_id', models.PositiveBigIntegerField(default=0, help_text='The last predispatch that it saw.')),
                ('depends_from', models.DateField(help_text='Before `first_day` if it looked for a historical average.')),
                ('held_count', models.PositiveIntegerField(default=0)),
                ('held_areas', models.JSONField(default=list, help_text='Those with something to mend.')),
                ('totals', models.JSONField(default=dict, help_text='By area.')),
                ('sha256', models.CharField(blank=True, help_text="Of its days' documents.", max_length=64)),
            ],
            options={
                'ordering': ['-pk'],
                'constraints': [models.CheckConstraint(condition=models.Q(('last_day__gte', models.F('first_day'))), name='conciliation_has_days')],
            },
        ),
        migrations.CreateModel(
            name='ConciliatedDay',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('conciliation', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='days', to='deviations.conciliation')),
                ('day', models.DateField(db_index=True)),
                ('totals', models.JSONField(help_text='By area.')),
                ('held_periods', models.JSONField()),
                ('fault_periods', models.JSONField()),
                ('detail', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.document')),
            ],
            options={
                'ordering': ['day'],
                'constraints': [models.UniqueConstraint(fields=('conciliation', 'day'), name='one_row_per_conciliated_day')],
            },
        ),
        migrations.CreateModel(
            name='Statement',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('conciliation', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='statement', to='deviations.conciliation')),
                ('code', models.CharField(max_length=20)),
                ('version', models.PositiveIntegerField()),
                ('reason', models.TextField(blank=True)),
                ('published_by', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('published_at', models.DateTimeField()),
            ],
            options={
                'ordering': ['code', 'version'],
                'constraints': [models.UniqueConstraint(fields=('code', 'version'), name='one_statement_per_version'), models.CheckConstraint(condition=models.Q(('version', 1), models.Q(('reason', ''), _negated=True), _connector='OR'), name='new_version_has_a_reason')],
            },
        ),
        migrations.CreateModel(
            name='StatementFile',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('statement', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='files', to='deviations.statement')),
                ('area', models.ForeignKey(help_text='None for all.', null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.area')),
                ('extension', models.CharField(max_length=4)),
                ('document', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.document')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='Revision',
            fields=[
                ('number', models.PositiveBigIntegerField(primary_key=True, serialize=False)),
                ('first_day', models.DateField()),
                ('last_day', models.DateField(db_index=True)),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='Submission',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('sent_by', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('sent_at', models.DateTimeField()),
                ('file', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.document')),
                ('reason', models.TextField(blank=True)),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='DayFigures',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('area', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.area')),
                ('place', models.CharField(help_text='The tie line or, for a price, the node.', max_length=100)),
                ('series', models.CharField(choices=[('schedule', 'Scheduled interchange'), ('main', 'Main meter'), ('backup', 'Backup meter'), ('ex_post', 'Ex-post price'), ('ex_ante', 'Ex-ante price'), ('national', 'National price')], max_length=8)),
                ('day', models.DateField()),
                ('version', models.PositiveIntegerField()),
                ('content', models.JSONField(help_text='By period, a list of [first minute, minutes, value].')),
                ('submission', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='figures', to='deviations.submission')),
            ],
            options={
                'ordering': ['version'],
                'constraints': [models.UniqueConstraint(fields=('day', 'area', 'place', 'series', 'version'), name='one_row_per_version_of_a_series')],
            },
        ),
        migrations.CreateModel(
            name='CriteriaDay',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('area', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.area')),
                ('kind', models.CharField(choices=[('voltage', 'Voltage'), ('frequency', 'Frequency'), ('reserve', 'Reserve'), ('shedding', 'Load-shedding scheme')], max_length=10)),
                ('day', models.DateField()),
                ('version', models.PositiveIntegerField()),
                ('records', models.JSONField(help_text='By the English name of each column. Empty cells are left out.')),
                ('record_count', models.PositiveIntegerField()),
                ('emergency_count', models.PositiveIntegerField(help_text='Records declared to be in an emergency.')),
                ('submission', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='criteria_days', to='deviations.submission')),
            ],
            options={
                'ordering': ['day', 'pk'],
                'constraints': [models.UniqueConstraint(fields=('day', 'area', 'kind', 'version'), name='one_row_per_version_of_a_criteria_day')],
            },
        ),
        migrations.CreateModel(
            name='Breach',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('source', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='breaches', to='deviations.criteriaday')),
                ('criterion', models.CharField(choices=[('voltage', 'Voltage'), ('frequency', 'Frequency'), ('spinning', 'Spinning reserve, regional minimum'), ('primary', 'Primary reserve, regional minimum'), ('secondary', 'Reserve under AGC, regional minimum'), ('national_primary', "Primary reserve, the country's own"), ('national_secondary', "Secondary reserve, the country's own"), ('national_joint', "Primary and secondary reserve, the country's own")], max_length=20)),
                ('node', models.CharField(blank=True, help_text='For a voltage.', max_length=100)),
                ('first_at', models.DateTimeField(db_index=True)),
                ('last_at', models.DateTimeField()),
                ('record_count', models.PositiveIntegerField()),
                ('worst', models.DecimalField(decimal_places=3, max_digits=9)),
                ('limit', models.DecimalField(decimal_places=3, max_digits=9)),
                ('in_emergency', models.BooleanField(help_text='The condition that the records declare.')),
                ('is_past_emergency_band', models.BooleanField()),
            ],
            options={
                'ordering': ['first_at', 'pk'],
                'constraints': [models.CheckConstraint(condition=models.Q(('last_at__gte', models.F('first_at'))), name='breach_ends_after_it_starts')],
            },
        ),
        migrations.CreateModel(
            name='Disturbance',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('code', models.CharField(max_length=20, unique=True)),
                ('area', models.ForeignKey(help_text='Whose operator reports it.', on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.area')),
                ('title', models.CharField(max_length=200, verbose_name='title')),
                ('occurred_at', models.DateTimeField()),
                ('published_at', models.DateTimeField(blank=True, help_text='To every national operator.', null=True)),
                ('observations', models.TextField(blank=True, help_text="The EOR's, published with the reports.")),
            ],
            options={
                'ordering': ['-occurred_at', '-pk'],
            },
        ),
        migrations.CreateModel(
            name='Report',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('disturbance', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='reports', to='deviations.disturbance')),
                ('kind', models.CharField(choices=[('notice', 'First notice'), ('provisional', 'Provisional final report'), ('final', 'Final report')], max_length=12)),
                ('sections', models.JSONField()),
                ('tables', models.JSONField(default=dict)),
                ('due_on', models.DateField(null=True)),
                ('filed_by', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('filed_at', models.DateTimeField()),
                ('attachments', models.ManyToManyField(related_name='+', to='market.document')),
            ],
            options={
                'ordering': ['pk'],
                'constraints': [models.UniqueConstraint(fields=('disturbance', 'kind'), name='one_report_of_each_kind')],
            },
        ),
        migrations.CreateModel(
            name='Classification',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('disturbance', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='classifications', to='deviations.disturbance')),
                ('version', models.PositiveIntegerField()),
                ('first_day', models.DateField()),
                ('first_period', models.PositiveSmallIntegerField()),
                ('last_day', models.DateField()),
                ('last_period', models.PositiveSmallIntegerField()),
                ('reason', models.TextField()),
                ('decided_by', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('decided_at', models.DateTimeField()),
            ],
            options={
                'ordering': ['-version'],
                'constraints': [models.UniqueConstraint(fields=('disturbance', 'version'), name='one_row_per_classification'), models.CheckConstraint(condition=models.Q(('last_day__gt', models.F('first_day')), models.Q(('last_day', models.F('first_day')), ('last_period__gte', models.F('first_period'))), _connector='OR'), name='fault_ends_after_it_starts'), models.CheckConstraint(condition=models.Q(('first_period__lte', 23), ('last_period__lte', 23)), name='fault_periods_are_hours')],
            },
        ),
        migrations.CreateModel(
            name='ClassifiedArea',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('classification', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='areas', to='deviations.classification')),
                ('area', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.area')),
                ('is_responsible', models.BooleanField(help_text='If not, it is affected.')),
            ],
            options={
                'ordering': ['-is_responsible', 'area__position'],
                'constraints': [models.UniqueConstraint(fields=('classification', 'area'), name='one_role_per_area')],
            },
        ),
        migrations.CreateModel(
            name='MeteringPoint',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('line', models.CharField(max_length=100)),
                ('node', models.CharField(max_length=100)),
                ('node_name', models.CharField(blank=True, max_length=200)),
                ('area', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.area')),
                ('neighbour', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.area')),
                ('first_day', models.DateField()),
                ('last_day', models.DateField(blank=True, null=True)),
            ],
            options={
                'ordering': ['area__position', 'node', 'line'],
                'constraints': [models.UniqueConstraint(fields=('line', 'area'), name='one_point_at_each_end'), models.CheckConstraint(condition=models.Q(('area', models.F('neighbour')), _negated=True), name='point_joins_two_areas'), models.CheckConstraint(condition=models.Q(('last_day__gte', models.F('first_day'))), name='point_ends_after_it_starts')],
            },
        ),
        migrations.CreateModel(
            name='Meter',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('point', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='meters', to='deviations.meteringpoint')),
                ('function', models.CharField(choices=[('main', 'Main meter'), ('backup', 'Backup meter')], max_length=6, verbose_name='function')),
                ('serial', models.CharField(max_length=60, verbose_name='serial number')),
                ('make', models.CharField(max_length=120, verbose_name='make and model')),
                ('interval_minutes', models.PositiveSmallIntegerField(choices=[(1, '1'), (2, '2'), (3, '3'), (4, '4'), (5, '5'), (6, '6'), (10, '10'), (12, '12'), (15, '15'), (20, '20'), (30, '30'), (60, '60')])),
                ('installed_on', models.DateField()),
            ],
            options={
                'ordering': ['installed_on', 'pk'],
                'constraints': [models.CheckConstraint(condition=models.Q(('interval_minutes__in', (1, 2, 3, 4, 5, 6, 10, 12, 15, 20, 30, 60))), name='interval_divides_the_hour')],
            },
        ),
        migrations.CreateModel(
            name='MeterReview',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('meter', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='reviews', to='deviations.meter')),
                ('reviewed_on', models.DateField()),
                ('inaccurate_from', models.DateField(blank=True, null=True)),
                ('auditor', models.CharField(max_length=200, verbose_name='technical auditor')),
                ('findings', models.TextField(blank=True, max_length=2000, verbose_name='findings')),
                ('recorded_by', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'ordering': ['reviewed_on', 'pk'],
                'constraints': [models.CheckConstraint(condition=models.Q(('inaccurate_from__lte', models.F('reviewed_on'))), name='inaccuracy_precedes_its_review')],
            },
        ),
        migrations.CreateModel(
            name='RecomputedWeek',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('starts_on', models.DateField(help_text='A Monday.')),
                ('version', models.PositiveIntegerField()),
                ('file', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.document')),
                ('started_by', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('started_at', models.DateTimeField()),
                ('job', models.OneToOneField(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.job')),
                ('finished_at', models.DateTimeField(null=True)),
                ('totals', models.JSONField(default=dict, help_text='By area.')),
                ('result', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.document')),
                ('shared_at', models.DateTimeField(help_text='From then on, national operators read it.', null=True)),
            ],
            options={
                'ordering': ['-starts_on', '-version'],
                'constraints': [models.UniqueConstraint(fields=('starts_on', 'version'), name='one_recomputed_week_per_version'), models.CheckConstraint(condition=models.Q(('shared_at', None), ('result__isnull', False), _connector='OR'), name='shared_week_has_a_result')],
            },
        ),
        migrations.CreateModel(
            name='WeekStatement',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('week', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='statements', to='deviations.recomputedweek')),
                ('area', models.ForeignKey(help_text='None for all.', null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.area')),
                ('extension', models.CharField(max_length=4)),
                ('document', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.document')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
    ]
